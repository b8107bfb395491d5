"""The species of stored rows."""
