"""Describing sets of sizes by formulas over the positive integers, and finding their smallest members."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, replace

from ..solver.evidence import recording
from ..solver.z3_solver import solve
from ..symbolic import terms
from ..symbolic.paths import Oracle, Path, Value, explore
from ..symbolic.terms import Formula, Term
from ..symbolic.valuation import Valuation
from .quotient import Quotient

Sizes = dict[str, int]


def size_variable(name: str) -> Term:
    return terms.integer(name)


@dataclass(frozen=True)
class Region:
    """A set of values for the symbolic sizes `names`, given by `constraints`. `measure` says which count as small."""

    names: tuple[str, ...]
    constraints: tuple[Formula, ...]
    measure: Term

    @classmethod
    def positive(cls, names: Sequence[str]) -> "Region":
        """Return the region of all positive integer values."""
        variables = [size_variable(name) for name in names]
        return cls(tuple(names), tuple(variable >= 1 for variable in variables), terms.total(variables))

    @property
    def symbols(self) -> dict[str, Quotient]:
        return {name: Quotient(size_variable(name)) for name in self.names}

    def within(self, *conditions: Formula) -> "Region":
        """Return the part of the region that meets these conditions."""
        return replace(self, constraints=(*self.constraints, *conditions))

    def where(self, test: Callable[[], bool]) -> "Region":
        """Return the part of the region in which a test on the `symbols` is true."""
        return self.within(terms.any_of(terms.all_of(case.conditions) for case in self.cases(test) if case.value))

    def point(self, conditions: Sequence[Formula] = ()) -> Valuation | None:
        """Return a point of the region that meets these conditions, or None."""
        return solve("some sizes meet these conditions", [*self.constraints, *conditions])

    def cases(self, compute: Callable[[], Value]) -> Iterator[Path[Value]]:
        """Split the region so that `compute` takes the same branches throughout each part."""
        return explore(compute, self.point)

    def sizes_at(self, point: Valuation) -> Sizes:
        return {name: point.whole(size_variable(name)) for name in self.names}

    def is_at(self, sizes: Sizes) -> Formula:
        return terms.all_of(size_variable(name).equals(value) for name, value in sizes.items())

    def smallest(self, find: Oracle | None = None) -> Sizes | None:
        """Return the sizes of least measure in the region, or the least for which `find` finds a point."""
        find = find or self.point
        if (best := find([])) is None:
            return None
        settled: list[Formula] = []
        with recording(None):
            for objective in dict.fromkeys([self.measure, *map(size_variable, self.names)]):
                low, start = 1, best
                while low < (high := best.whole(objective)):
                    middle = high - 1 if best is start else (low + high) // 2  # the first point is often the least
                    if (lower := find([*settled, objective <= middle])) is None:
                        low = middle + 1
                    else:
                        best = lower
                settled.append(objective <= best.whole(objective))
        return self.sizes_at(best)

    def first(self, count: int) -> list[Sizes]:
        """Return the smallest sizes of the region, at most `count` of them."""
        found: list[Sizes] = []
        with recording(None):
            while len(found) < count:
                if (sizes := self.within(*(~self.is_at(each) for each in found)).smallest()) is None:
                    break
                found.append(sizes)
        return found


def show_sizes(sizes: Sizes) -> str:
    return ", ".join(f"{name} = {value}" for name, value in sizes.items())
