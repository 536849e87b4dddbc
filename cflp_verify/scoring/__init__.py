"""Evaluates a game, on numbers and as terms: what the agents and the designer want, and which instances count."""
