"""The kinds of outcome that a mechanism may return, and the forms into which they are read."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from fractions import Fraction
from typing import Any, Generic, TypeVar

from .errors import InputError

Position = TypeVar("Position")


@dataclass(frozen=True)
class Outcome:
    """An outcome in which the mechanism itself says which facility serves each agent.

    It overrides the mechanism's `assign` rule.

    Args:
        locations: The location of each facility.
        assignment: For each report `x[i]`, the index of the facility that serves it.

    Examples:
        >>> from cflp_verify import Outcome, run
        >>> def crossed(x):
        ...     return Outcome(locations=[x[0], x[1]], assignment=[1, 0])
        >>> run(crossed, m=2, k=1, profile=[0, 3]).outcome.costs
        (Fraction(3, 1), Fraction(3, 1))
    """

    locations: Sequence[Any]
    assignment: Sequence[int]


@dataclass(frozen=True)
class Lottery:
    """A probability distribution over outcomes, which a randomized mechanism returns.

    Agents and objectives judge it by their expected values.

    Args:
        outcomes: Pairs of a probability and an outcome, which is the locations or an `Outcome`. The probabilities
            sum to 1, and may depend on the reports.

    Examples:
        >>> from cflp_verify import Lottery, ratio
        >>> def left_right_middle(x):
        ...     left, right = min(x), max(x)
        ...     return Lottery([(1 / 4, left), (1 / 4, right), (1 / 2, (left + right) / 2)])
        >>> ratio(left_right_middle, n=3, cost="max").value
        Fraction(3, 2)
    """

    outcomes: Iterable[tuple[Any, Any]]


@dataclass(frozen=True)
class Draw(Generic[Position]):
    """One returned outcome, with its probability. If `assignment` is None, the assignment rule supplies it."""

    probability: Position
    locations: tuple[Position, ...]
    assignment: tuple[int, ...] | None


def agents_choose(rule: str, draws: Sequence[Draw[Any]]) -> bool:
    """Return whether agents use the facility nearest their true position. An assignment overrides the rule."""
    unassigned = [draw.assignment is None for draw in draws]
    if rule == "free" and any(unassigned) and not all(unassigned):
        raise BadOutput("returned a Lottery that assigns agents in some outcomes but not in all")
    return rule == "free" and all(unassigned)


class BadOutput(InputError):
    """The error that a function returned something that is not an outcome."""


def merged(draws: Iterable[Draw[Fraction]]) -> tuple[Draw[Fraction], ...]:
    """Return each outcome that can occur once, with its total probability."""
    shares: dict[tuple[Any, Any], Fraction] = {}
    for draw in draws:
        shares[draw.locations, draw.assignment] = draw.probability + shares.get((draw.locations, draw.assignment), 0)
    return tuple(Draw(share, *outcome) for outcome, share in shares.items() if share)


@dataclass(frozen=True)
class Allocation:
    """One outcome with its agents assigned: its probability, the locations, and each agent's facility."""

    probability: Fraction
    locations: tuple[Fraction, ...]
    assignment: tuple[int, ...]

    def to_json(self) -> dict[str, Any]:
        return {"locations": [str(location) for location in self.locations], "assignment": list(self.assignment)}
