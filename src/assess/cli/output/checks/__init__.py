"""What `verify`, `pin` and `reproduce` print."""
