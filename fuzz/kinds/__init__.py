"""The kinds of case. Each has a function `run`, which generates a case, asks cflp-verify and checks the results."""

from collections.abc import Callable

from ..case import Case
from . import (
    adversaries,
    all_sizes,
    chains,
    copies,
    fixed_sizes,
    formulas,
    games,
    instances,
    limits,
    searches,
    sized_adversaries,
    styles,
    witnesses,
)

KINDS: dict[str, Callable[[Case], None]] = {
    "fixed-sizes": fixed_sizes.run,
    "all-sizes": all_sizes.run,
    "chains": chains.run,
    "adversaries": adversaries.run,
    "sized-adversaries": sized_adversaries.run,
    "searches": searches.run,
    "formulas": formulas.run,
    "limits": limits.run,
    "instances": instances.run,
    "witnesses": witnesses.run,
    "games": games.run,
    "copies": copies.run,
    "styles": styles.run,
}
