"""Writes a setting as terms, so that one encoding serves both numeric and symbolic sizes."""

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
    """Returns the size as a number, for an encoding that spells out every agent. Raises if it is symbolic."""
    if not size.is_constant:
        raise Undecided("this question needs a variable for every agent, and so numeric sizes")
    return int(size.constant)


@dataclass(frozen=True)
class SymbolicSetting:
    """A setting whose sizes are solver terms, either constant or symbolic."""

    n: Term
    capacities: tuple[Term, ...]
    domain: Domain | None
    assumptions: tuple[Formula, ...] = ()  # what is known of the symbolic sizes
    grid: int = 0  # if not 0, queries look only at a grid with this many steps: for small witnesses, never for proofs
    sites: tuple[Term, ...] = ()  # where facilities may stand; if empty, anywhere
    site_order: tuple[Formula, ...] = ()  # what is known of the named sites
    given: Formula = terms.TRUE  # the precondition on true profiles
    _entailed: dict[Formula, bool] = field(default_factory=dict, init=False, compare=False, repr=False)

    @classmethod
    def of(cls, setting: Setting) -> "SymbolicSetting":
        capacities = tuple(map(terms.term, setting.capacities))
        return cls(terms.term(setting.n), capacities, setting.domain).with_sites(setting)

    def with_sites(self, setting: Setting) -> "SymbolicSetting":
        """Returns a copy with the sites of `setting`. A site that is given by name becomes a variable."""
        named = Parameters((), setting)
        _, sites = named.split(named.variables)
        return replace(self, sites=tuple(map(terms.term, sites)), site_order=tuple(named.conditions(named.variables)))

    def on_a_site(self, location: Term) -> Formula:
        return terms.any_of(map(location.equals, self.sites)) if self.sites else terms.TRUE

    @property
    def agents(self) -> range:
        return range(fixed(self.n))

    @property
    def block_ends(self) -> list[Term]:
        """For each facility, the rank just after its block: the sum of the capacities up to and including its own."""
        return list(accumulate(self.capacities))

    def in_domain(self, lowest: Term, highest: Term) -> Formula:
        """Returns the formula that everything from `lowest` to `highest` lies in the domain."""
        return (lowest >= self.domain[0]) & (highest <= self.domain[1]) if self.domain else terms.TRUE

    def is_rank(self, place: Term) -> Formula:
        return (place >= 0) & (place < self.n)

    def solve(self, purpose: str, formulas: Sequence[Formula], effort: int | None = None) -> Valuation | None:
        """Returns a point of this setting that meets all the formulas, or None if there is none."""
        return solve(purpose, [*self.assumptions, *self.site_order, *formulas, *self._on_grid(formulas)], effort)

    def _on_grid(self, formulas: Sequence[Formula]) -> Iterator[Formula]:
        """Yields a formula for each real variable, which holds it to the grid."""
        if not self.grid:
            return
        low, high = self.domain or (0, self.grid)
        for node in terms.subterms(formulas):
            if isinstance(node, terms.Atom) and node.op in ("var", "read") and not node.integer:
                steps = (terms.term(node) - low) * (Fraction(self.grid) / (high - low))
                yield terms.real_floor(steps).equals(steps) & (steps >= 0) & (steps <= self.grid)

    def entails(self, formula: Formula) -> bool:
        """Returns whether a condition on the sizes holds at every size that is allowed."""
        if formula is terms.TRUE or formula is terms.FALSE:
            return formula is terms.TRUE
        if formula not in self._entailed:
            self._entailed[formula] = self.solve("some sizes break this order of ranks", [~formula]) is None
        return self._entailed[formula]


def distinct_orders(capacities: Sequence[Term]) -> Iterator[tuple[Term, ...]]:
    """Yields the different sequences that the capacities can form from left to right."""
    if not capacities:
        yield ()
    for first in dict.fromkeys(capacities):
        rest = list(capacities)
        rest.remove(first)
        yield from ((first, *tail) for tail in distinct_orders(rest))
