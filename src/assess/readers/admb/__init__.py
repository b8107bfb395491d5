"""The inputs, controls and results of IFOP's ADMB programs."""
