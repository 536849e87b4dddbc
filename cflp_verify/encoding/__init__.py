"""Turns a traced mechanism, its assignment rule and the agents' costs into formulas over a symbolic profile."""
