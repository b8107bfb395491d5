"""Growth, selectivity and population dynamics, as CasADi expressions."""
