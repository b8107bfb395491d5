"""Making, diagnosing, storing, finding and writing a run."""
