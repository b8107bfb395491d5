"""From the warehouse's rows to a model's observations, with an account of what is left out and what is in doubt."""
