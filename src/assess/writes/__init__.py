"""The one way in which files are written: drafts first, then the warehouse, then a swap."""
