"""Parameters, likelihoods, the optimiser and uncertainty."""
