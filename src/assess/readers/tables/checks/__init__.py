"""Checks that a table was read as what it is, and holds what it can."""
