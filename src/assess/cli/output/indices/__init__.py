"""What the commands that make an index print."""
