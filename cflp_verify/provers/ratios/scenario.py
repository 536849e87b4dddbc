"""Defines the cases into which the question of a ratio is split."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from fractions import Fraction

from ...model.numbers import Profile, Ratio
from ...symbolic import terms
from ...symbolic.terms import Formula, Term
from ...symbolic.valuation import Valuation


@dataclass(frozen=True)
class Scenario:
    """A comparison of the mechanism with one kind of rival outcome, as a fraction `top / bottom` under constraints.

    At every point that meets the constraints, `top / bottom` is at most the mechanism's ratio on `profile(point)`, and
    the ratio is the supremum of that over all points of all scenarios. For a cost, `top` is the mechanism's and
    `bottom` the rival's; for a utility it is the other way round. `pieces` are pairs of a top and a bottom that add
    up to the whole, as in lemma "Pieces".
    """

    constraints: list[Formula]
    top: Term
    bottom: Term
    profile: Callable[[Valuation], Profile]
    pieces: Sequence[tuple[Term, Term]] = ()

    def as_difference(self) -> "Scenario":
        """Returns the scenario for the additive error, which is (top − bottom) / 1."""
        return replace(self, top=self.top - self.bottom, bottom=terms.term(1), pieces=())

    def exceeds(self, value: Fraction) -> list[Formula]:
        """Returns the conditions under which the fraction is above the value."""
        return [*self.constraints, self.top > self.bottom * value]

    def reaches(self, value: Ratio) -> list[Formula]:
        """Returns the conditions under which the fraction is at least the value, which may be infinite."""
        if isinstance(value, Fraction):
            return [*self.constraints, self.bottom > 0, self.top >= self.bottom * value]
        return [*self.constraints, self.bottom <= 0, self.top > 0]

    @property
    def is_nonlinear(self) -> bool:
        """Whether the scenario multiplies or divides unknowns, and so is not piecewise linear."""
        return any(map(terms.is_nonlinear, terms.subterms([*self.constraints, self.top, self.bottom])))
