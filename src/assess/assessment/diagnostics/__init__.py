"""How far a fit can be trusted: residuals, refits under other data and settings, and the posterior."""
