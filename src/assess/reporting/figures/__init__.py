"""The report's figures, as light SVG."""
