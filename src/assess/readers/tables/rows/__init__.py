"""From a table's typed rows to the warehouse's datasets."""
