"""The figures of a status report."""
