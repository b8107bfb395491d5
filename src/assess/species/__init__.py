"""Which names are of one species."""
