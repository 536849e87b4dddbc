"""Generates mechanisms and formulas as trees, which are printed for cflp-verify and evaluated by the reference."""
