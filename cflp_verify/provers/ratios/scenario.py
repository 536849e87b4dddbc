"""The pieces into which a ratio's question is split."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from fractions import Fraction

from ...model.numbers import Profile, Ratio
from ...symbolic import terms
from ...symbolic.terms import Formula, Term
from ...symbolic.valuation import Valuation


@dataclass(frozen=True)
class Scenario:
    """A mechanism against one kind of rival solution.

    At every point that meets the constraints, `top / bottom` is at most the mechanism's ratio on `profile(point)`, and
    the ratio is the supremum of that over all points of all scenarios. For a cost, `top` is the mechanism's and
    `bottom` the rival's. `pieces` are pairs of a top and a bottom that add up to the whole.
    """

    constraints: list[Formula]
    top: Term
    bottom: Term
    profile: Callable[[Valuation], Profile]
    pieces: Sequence[tuple[Term, Term]] = ()

    def as_difference(self) -> "Scenario":
        return replace(self, top=self.top - self.bottom, bottom=terms.term(1), pieces=())

    def exceeds(self, value: Fraction) -> list[Formula]:
        return [*self.constraints, self.top > self.bottom * value]

    def reaches(self, value: Ratio) -> list[Formula]:
        if isinstance(value, Fraction):
            return [*self.constraints, self.bottom > 0, self.top >= self.bottom * value]
        return [*self.constraints, self.bottom <= 0, self.top > 0]

    @property
    def is_curved(self) -> bool:
        return any(map(terms.is_nonlinear, terms.subterms([*self.constraints, self.top, self.bottom])))
