"""The tables of egg and trawl surveys that need more than their headers to be read."""
