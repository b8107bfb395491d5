"""What a model is given: its settings and its observations."""
