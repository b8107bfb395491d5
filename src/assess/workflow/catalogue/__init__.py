"""Stocks and editions, from their TOML and their texts."""
