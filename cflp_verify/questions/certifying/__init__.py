"""Gives finished findings their Lean certificates, in a step of its own, so that a failure here costs no verdict.

- `parts` says which statements make up a verdict, and `writing` has a worker write the file of one.
- `checking` runs Lean on a file.
- `scheduling` shares out both kinds of work, and puts the outcome into the findings.
"""
