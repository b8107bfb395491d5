"""The age-structured production model: for stocks with catches and an index, and no compositions."""
