"""Finds certificates for `lemmas/Checker.lean`, which prove piecewise-linear goals. Nothing here has to be trusted.

`nogoods` turns a goal into sets of literals that cannot all be true, `search` refutes those with the help of `simplex`
and `sizes`, and `writing` prints the steps that were needed.
"""
