"""Certifies a lower bound as a theorem about all mechanisms, by following its adversary in Lean.

`certificate` writes the file, with the claim from `statement`. The proof comes from `lotteries` if the bound is about
those, and else from `following`, which the remaining modules serve. `refuted` writes the file for a false bound.
"""

from .certificate import lower_bound_certificate

__all__ = ["lower_bound_certificate"]
