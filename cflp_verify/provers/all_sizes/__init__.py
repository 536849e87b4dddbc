"""Proves claims for every size at once, from a trace in which the sizes are symbolic integers.

docs/lemmas/all-sizes.md has the proofs.
"""
