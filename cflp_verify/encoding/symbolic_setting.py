"""A setting as terms, so that one encoding serves both fixed and symbolic sizes."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field, replace
from fractions import Fraction
from itertools import accumulate

from ..model.errors import Undecided
from ..model.setting import Domain, Setting
from ..scoring.parameters import Parameters
from ..solver.z3_solver import solve
from ..symbolic import terms
from ..symbolic.terms import Formula, Term
from ..symbolic.valuation import Valuation


def fixed(size: Term) -> int:
    """For encodings that spell out every agent."""
    if not size.is_constant:
        raise Undecided("this question needs a variable for every agent, and so numeric sizes")
    return int(size.constant)


@dataclass(frozen=True)
class SymbolicSetting:
    """`assumptions` constrain symbolic sizes, `site_order` named sites, and `given` true profiles.

    With `grid`, only points with that many equal steps are looked at.
    """

    n: Term
    capacities: tuple[Term, ...]
    domain: Domain | None
    assumptions: tuple[Formula, ...] = ()
    grid: int = 0
    sites: tuple[Term, ...] = ()
    site_order: tuple[Formula, ...] = ()
    given: Formula = terms.TRUE
    _entailed: dict[Formula, bool] = field(default_factory=dict, init=False, compare=False, repr=False)

    @classmethod
    def of(cls, setting: Setting) -> "SymbolicSetting":
        return cls(terms.term(setting.n), tuple(map(terms.term, setting.capacities)), setting.domain).with_sites(
            setting
        )

    def with_sites(self, setting: Setting) -> "SymbolicSetting":
        row = (named := Parameters((), setting)).variables
        return replace(self, sites=tuple(map(terms.term, named.split(row)[1])), site_order=tuple(named.conditions(row)))

    def on_a_site(self, location: Term) -> Formula:
        return terms.any_of(map(location.equals, self.sites)) if self.sites else terms.TRUE

    @property
    def agents(self) -> range:
        return range(fixed(self.n))

    @property
    def block_ends(self) -> list[Term]:
        return list(accumulate(self.capacities))

    def in_domain(self, lowest: Term, highest: Term) -> Formula:
        return (lowest >= self.domain[0]) & (highest <= self.domain[1]) if self.domain else terms.TRUE

    def is_rank(self, place: Term) -> Formula:
        return (place >= 0) & (place < self.n)

    def solve(self, purpose: str, formulas: Sequence[Formula], effort: int | None = None) -> Valuation | None:
        return solve(purpose, [*self.assumptions, *self.site_order, *formulas, *self._on_grid(formulas)], effort)

    def _on_grid(self, formulas: Sequence[Formula]) -> Iterator[Formula]:
        low, high = self.domain or (0, self.grid)
        for node in terms.subterms(formulas) if self.grid else ():
            if isinstance(node, terms.Atom) and node.op in ("var", "read") and not node.integer:
                steps = (terms.term(node) - low) * (Fraction(self.grid) / (high - low))
                yield terms.whole(steps).equals(steps) & (steps >= 0) & (steps <= self.grid)

    def entails(self, formula: Formula) -> bool:
        """Whether a condition on the sizes holds for all of them."""
        if formula is terms.TRUE or formula is terms.FALSE:
            return formula is terms.TRUE
        if formula not in self._entailed:
            self._entailed[formula] = self.solve("some sizes break this order of ranks", [~formula]) is None
        return self._entailed[formula]


def distinct_orders(capacities: Sequence[Term]) -> Iterator[tuple[Term, ...]]:
    """The different sequences that the capacities can form from left to right."""
    if not capacities:
        yield ()
    for first in dict.fromkeys(capacities):
        rest = list(capacities)
        rest.remove(first)
        yield from ((first, *tail) for tail in distinct_orders(rest))
