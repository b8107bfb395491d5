"""A file read, and planned as loads."""
