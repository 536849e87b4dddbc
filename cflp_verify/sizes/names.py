"""Resolving the names in formulas, for settings and for the `let` and `@id` of claims files."""

from collections.abc import Collection, Iterable, Mapping
from graphlib import CycleError, TopologicalSorter

from ..model import limits
from ..model.errors import InputError
from .expression import Expression, combined, constant, parse


class Definitions:
    """A set of names that stand for formulas, which may use each other. A name with no definition is free."""

    def __init__(self, written: Mapping[str, Expression]) -> None:
        uses = {name: [other for other in sorted(each.names) if other in written] for name, each in written.items()}
        try:
            order = list(TopologicalSorter(uses).static_order())
        except CycleError as error:
            first, *others = reversed(error.args[1][1:])
            through = f", through {', '.join(others[:8])}" if others else ""
            raise InputError(f"{first} is defined in terms of itself{through}") from None
        self._resolved: dict[str, Expression] = {}
        for name in order:
            self._resolved[name] = self.resolve(written[name])

    def resolve(self, formula: Expression) -> Expression:
        """Return the formula written in free names alone."""
        resolved = formula.replacing(self._resolved)
        extent = resolved.extent
        if extent.size > limits.EXPANDED_SIZE or extent.depth > limits.EXPANDED_DEPTH or extent.power > limits.EXPONENT:
            raise InputError(
                f"with its names written out, {formula.text[:60]!r} passes the limit of {limits.EXPANDED_SIZE:,} "
                f"operations, {limits.EXPANDED_DEPTH} levels or an exponent of {limits.EXPONENT}"
            )
        return resolved


def require_one_spelling(spellings: Iterable[str], fixed: Collection[str] = ()) -> None:
    """Refuse names that differ only in capitals, such as `C` beside `c`, since they may be meant as one name or two.

    The names in `fixed` have only one meaning, however they are spelt.
    """
    seen: dict[str, str] = {}
    for spelling in sorted(set(spellings)):
        if (other := seen.setdefault(spelling.lower(), spelling)) != spelling and spelling.lower() not in fixed:
            raise InputError(
                f"the names {other} and {spelling} differ only in capitals, which do not count; "
                "spell them alike if they are one name, or rename one if they are two"
            )


def size_definitions(sizes: Mapping[str, Expression], free: Collection[str] = ()) -> dict[str, Expression]:
    """Return what n, m, k, c and the capacities c1, c2, ... stand for, in a setting that gives some of them.

    One that the setting uses without giving it is a name like any other, and so is a capacity's name in `free`.
    """
    listed = [size for name, size in sizes.items() if name not in ("n", "m", "k")]
    capacities = [sizes["k"]] if "k" in sizes else listed
    used = {name for size in sizes.values() for name in size.names}
    if "m" in used and "m" not in sizes and not listed:
        raise InputError("a size uses m, the number of facilities, which is not given; give m, or choose another name")
    implied = {"m": sizes.get("m") or constant(len(listed) or 1)}
    if capacities and "n" not in used:
        implied["n"] = combined("sum", listed) if listed else combined("mul", [implied["m"], sizes["k"]])
    aliases = {"c": combined("max", capacities)} if capacities else {}
    if len({size.tree for size in capacities}) == 1:
        count = implied["m"].tree[1] if implied["m"].tree[0] == "number" else 2
        each = [f"c{j}" for j in range(1, int(min(count, limits.FACILITIES)) + 1)]
        aliases |= dict.fromkeys(["k"] if listed else each, capacities[0])
    implied |= {name: size for name, size in aliases.items() if name not in used and name not in free}
    return {name: size for name, size in (implied | dict(sizes)).items() if size.tree != ("name", name)}


def with_agents(sizes: Mapping[str, Expression]) -> dict[str, Expression]:
    """Return the sizes with n added as a symbolic size, if they use n and do not give it."""
    uses_n = "n" not in sizes and any("n" in size.names for size in sizes.values())
    return {**sizes, "n": parse("n")} if uses_n else dict(sizes)
