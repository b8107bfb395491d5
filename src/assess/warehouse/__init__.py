"""The DuckDB warehouse: its schema, loads, queries and stored runs."""
