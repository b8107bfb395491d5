"""The DuckDB warehouse: its schema, readers, loads, queries and stored runs."""
