"""The fishery described from its records. No model uses any of it."""
