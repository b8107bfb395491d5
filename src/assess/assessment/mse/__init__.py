"""Management strategy evaluation: procedures tried in closed loop on operating models."""
