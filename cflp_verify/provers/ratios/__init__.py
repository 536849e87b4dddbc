"""Finds a mechanism's exact approximation ratio in one setting. docs/lemmas/ratios.md has the proofs.

A *rival* is a feasible outcome that the mechanism's outcome is compared with. The optimum is the best rival.
"""
