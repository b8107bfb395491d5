"""What the lines above a table say of it, and the official layouts that they announce."""
