"""A population set against its data: predictions, the objective, and tables of the fit."""
