"""The data that gets printed: all that the provers are given of a mechanism and its game."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Literal

from ..model.optimum import Total
from ..model.setting import Domain
from ..symbolic import terms
from ..symbolic.program import Program
from ..symbolic.terms import Formula, Term

Arguments = Mapping[str, Term | tuple[Term, ...]]  # for each name, its variable or its list of variables
FIRST, INDEX, NEIGHBOUR = terms.integer("_first"), terms.integer("_index"), terms.real("_neighbour")


class TooLarge(Exception):
    """The signal that a rule is longer than the caller's budget allows."""


@dataclass(frozen=True)
class RuleScope:
    """The settings that a rule is for: one for each value of the size `names` that meets the `conditions`.

    `capacities` is empty where there are none. Where m is symbolic, it has the one that all facilities share.
    """

    n: Term
    m: Term
    capacities: tuple[Term, ...] = ()
    domain: Domain | None = None
    sites: tuple[Term, ...] = ()
    names: tuple[str, ...] = ()
    conditions: tuple[Formula, ...] = ()
    words: str = ""


@dataclass(frozen=True)
class OutwardCall:
    """The arguments of `outward`. The seeds are written in `FIRST`, and the steps in `INDEX` and `NEIGHBOUR`."""

    first: Term
    seeds: tuple[Term, ...]
    right: Term | None
    left: Term | None


@dataclass(frozen=True)
class GamePart:
    """One function of a game. `value` is written in its `arguments`, its `parameters` and the reports."""

    role: Literal["preference", "objective", "precondition"]
    value: Term | Formula | Total
    arguments: Arguments
    parameters: Arguments
    maximised: bool = False


@dataclass(frozen=True)
class Rule:
    """A traced mechanism with its scope and its game, ready to print.

    `parameters` are those of the mechanism that take every value.
    """

    scope: RuleScope
    mechanism: Program | OutwardCall
    parameters: Arguments
    game: tuple[GamePart, ...] = ()
