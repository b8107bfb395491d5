"""An edition's figures and inputs as text under stocks/, and their comparison with what is computed now."""
