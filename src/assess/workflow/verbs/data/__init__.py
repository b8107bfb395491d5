"""The verbs that load, list and query the warehouse."""
