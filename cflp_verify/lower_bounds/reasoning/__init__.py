"""Rewrites a proved lower bound as steps that a person can follow. No verdict rests on anything here.

`deduction` finds the steps, and has the solver check each from only the facts that it names. `narration` words them.
"""
