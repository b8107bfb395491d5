"""The swept-area index of a trawl survey."""
