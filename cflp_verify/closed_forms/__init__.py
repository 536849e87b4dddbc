"""Decides closed forms: formulas and stated instances, for all values of their names, m included.

docs/lemmas/all-sizes.md has the proofs.
"""
