"""The only layer that talks to a solver. It writes formulas as SMT-LIB text, and reads exact models back."""
