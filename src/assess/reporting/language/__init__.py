"""Spanish notation, and the Spanish for each name in a run."""
