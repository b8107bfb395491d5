"""What a constant F does in the long run: yields at equilibrium, and the risk of ending under a limit."""
