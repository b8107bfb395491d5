"""Reference points, status, projections and the CBA."""
