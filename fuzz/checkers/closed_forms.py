"""Compares a verdict on a closed form with the reference's own evaluation at many sizes."""

from collections.abc import Callable, Sequence
from fractions import Fraction
from itertools import product

from cflp_verify import Result, Verdict

from ..case import Case
from ..generators.families import Sizes
from ..trees import Tree

# The values that each symbolic size takes, by how many sizes there are.
_VALUES_TO_TRY = {1: (*range(1, 31), 101, 1000), 2: (*range(1, 8), 11, 12, 13, 14, 23, 24, 47), 3: (1, 2, 3, 5, 12, 24)}


def sizes_to_try(names: Sequence[str], where: Tree | None) -> list[Sizes]:
    """Return values for the symbolic sizes, both small and large, that satisfy `where`."""
    rows = product(map(Fraction, _VALUES_TO_TRY[len(names)]), repeat=len(names))
    candidates = [dict(zip(names, row, strict=True)) for row in rows]
    return [sizes for sizes in candidates if not where or where.value(sizes)]


def write_sizes(sizes: Sizes) -> str:
    return ", ".join(f"{name} = {value}" for name, value in sizes.items())


def sizes_of(result: Result) -> Sizes:
    """Return the values of the symbolic sizes at which a result says that its claim fails."""
    return {name: Fraction(value) for name, value in result.to_json().get("sizes", {}).items()}


def check_statement(
    case: Case, result: Result, tried: Sequence[Sizes], where: Tree | None, holds: Callable[[Sizes], bool]
) -> None:
    """Check that a proved statement holds at all the sizes tried, and that a refuted one fails where it says."""
    if result.verdict is Verdict.ERROR:
        case.disagree(result, "the claim is well formed")
    elif result.verdict is Verdict.PROVED:
        if failing := next((sizes for sizes in tried if not holds(sizes)), None):
            case.disagree(result, f"it fails at {write_sizes(failing)}")
    elif result.verdict is Verdict.REFUTED:
        named = sizes_of(result)
        # Names that the refutation leaves out may take any value, and those that the claim defines take none.
        fixed = {name: value for name, value in named.items() if name in tried[0]}
        meant = (sizes | fixed for sizes in tried)
        confirmed = any(not holds(sizes) for sizes in meant if not where or where.value(sizes))
        case.expect(confirmed, result, f"it holds at {write_sizes(fixed) or 'every size tried'}")
