"""Messy workbooks drawn from a seed, each with the true table that it holds, and the scoring of their loads."""
