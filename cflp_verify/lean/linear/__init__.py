"""Finds certificates for `lemmas/Checker.lean`, which prove piecewise-linear goals. Nothing here has to be trusted.

`nogoods` turns a goal into sets of literals that cannot all be true, and `rows` reads its inequalities as linear forms.
`search` refutes the nogoods, with the help of `simplex` for the positions, and of `ranks` and `sizes` for the natural
numbers. `writing` prints the steps that were needed. The way in is `Proof.linear`.
"""
