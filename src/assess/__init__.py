"""From fisheries data to the Spanish stock status report."""

__version__ = "0.1.0"
