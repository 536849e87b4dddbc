"""Certifies a lower bound as a theorem about all mechanisms, by following its adversary in Lean."""

from .certificate import lower_bound_certificate

__all__ = ["lower_bound_certificate"]
