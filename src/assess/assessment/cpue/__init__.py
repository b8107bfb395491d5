"""Standardising catch rates: from trips or hauls to a yearly index."""
