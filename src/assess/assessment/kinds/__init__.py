"""The kinds of model, each a whole assessment behind one interface."""
