"""The verbs that make an abundance index."""
