"""A Run in; tables, figures and documents out. It computes no science."""
