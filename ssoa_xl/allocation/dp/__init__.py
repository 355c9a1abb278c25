"""The dynamic programming engine."""
