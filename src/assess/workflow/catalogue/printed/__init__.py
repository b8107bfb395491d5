"""The tables of a published report, as they were typed."""
