"""Two runs side by side, and the bridge between them."""
