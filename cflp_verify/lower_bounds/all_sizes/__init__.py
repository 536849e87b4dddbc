"""Proves a lower bound for every value of some symbolic sizes at once."""
