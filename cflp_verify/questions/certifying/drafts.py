"""Defines what a worker sends back when it is asked for a Lean file."""

from dataclasses import dataclass


@dataclass(frozen=True)
class Draft:
    """The text of a Lean file, or the reason why there is none."""

    text: str = ""
    reason: str = ""
    scope: str = ""  # the sizes that it is about, if these are fewer than the verdict's
    contradicts: bool = False  # the proved claim was refuted at those sizes
