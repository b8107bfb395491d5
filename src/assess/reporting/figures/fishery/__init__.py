"""The figures of «La pesquería»."""
