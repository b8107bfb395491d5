"""From a sheet to tidy rows: find its header, its kind and its body, and check every cell."""
