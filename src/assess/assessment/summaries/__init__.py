"""What a report shows that follows from a run's tables: intervals, curves, means and thresholds."""
