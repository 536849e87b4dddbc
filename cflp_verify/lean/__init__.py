"""Writes a result as one file of core Lean 4, whose kernel can check it without trusting this package.

- `statements/` has the definitions that a reader must check, and `lemmas/` the reductions, proved once.
- `expressions`, `translation`, `setting`, `rule` and `claims` write the statement. Only they need to be right.
- `proof` and the modules of `methods/` write the proof. A fault in them gives a file that Lean rejects.
- `document` joins the parts.
"""
