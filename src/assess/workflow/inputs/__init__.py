"""An edition's data, gathered from the warehouse."""
