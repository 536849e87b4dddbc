"""Describing families of settings, in which n or the capacities are symbolic and m is a number."""

import re
from collections.abc import Mapping
from dataclasses import dataclass
from fractions import Fraction
from typing import Any

from ..model.errors import InputError, unknown_name
from ..model.setting import Domain, Setting, Sites, describe_sites
from .expression import Expression, Lookup
from .names import require_one_spelling


def size_names(m: int) -> list[str]:
    """Return the names that a formula may use in any setting with m facilities."""
    return ["n", "m", "k", "c", *(f"c{j + 1}" for j in range(m))]


def _derived(name: str, n: Any, capacities: list[Any]) -> Any:
    """Return the value of one of the `size_names`, given n and the capacities."""
    m = len(capacities)
    if name not in size_names(m):
        raise InputError(unknown_name("name", name, size_names(m)))
    if name == "k" and any(other != capacities[0] for other in capacities):
        raise InputError("k stands for the common capacity, but the capacities differ; use c, c1 or c2")
    if name == "c":
        return max(capacities)
    return {"n": n, "m": m, "k": capacities[0]}[name] if name in ("n", "m", "k") else capacities[int(name[1:]) - 1]


def sizes_of(setting: Setting) -> Lookup:
    """Return the function from a size's name to its value in this setting."""
    return lambda name: _derived(name, setting.n, list(setting.capacities))


@dataclass(frozen=True)
class Family:
    """The settings for every positive integer value of the symbolic sizes `names` that `where` allows.

    `n` and `capacities` are formulas in those names. With no `n` the capacities are full. With no `capacities`, each
    facility can serve all n agents.
    """

    names: tuple[str, ...]
    m: int
    n: Expression | None
    capacities: tuple[Expression, ...] | None
    where: Expression | None
    domain: Domain | None
    sites: Sites = ()

    def require_names(self, formula: Expression) -> None:
        """Refuse a formula unless each of its names has exactly one meaning in this family."""
        formula.require_names({*self.names, *size_names(self.m)})
        require_one_spelling(formula.spellings, fixed=set(size_names(self.m)) - set(self.names))
        if len(set(self.capacities or ())) > 1:  # otherwise c and k can only mean the one capacity
            own = {spelling for size in self.capacities or () for spelling in size.spellings}
            require_one_spelling(each for each in own | formula.spellings if each.lower() in {"c", "k"} & {*self.names})

    def sizes(self, values: Mapping[str, Any]) -> tuple[Any, list[Any]]:
        """Return n and the capacities at these values of the symbolic sizes."""
        given = [capacity.value(values.__getitem__) for capacity in self.capacities or ()]
        n = self.n.value(values.__getitem__) if self.n else sum(given)
        return n, given or [n] * self.m

    def lookup(self, values: Mapping[str, Any]) -> Lookup:
        """Return the function from a name to its value, given the values of the symbolic sizes."""
        sizes = self.sizes(values)
        return lambda name: values[name] if name in values else _derived(name, *sizes)

    def allows(self, values: Mapping[str, Any]) -> bool:
        return self.where is None or bool(self.where.value(self.lookup(values)))

    def at(self, values: Mapping[str, int]) -> Setting:
        """Return the one setting at these values of the symbolic sizes."""
        n, capacities = self.sizes({name: Fraction(value) for name, value in values.items()})
        whole: list[Any] = [int(size) if size == int(size) else str(size) for size in (n, *capacities)]
        return Setting(whole[0], self.m, whole[1:] if self.capacities else None, self.domain, sites=self.sites)

    def to_json(self) -> dict[str, Any]:
        def written(size: Expression) -> int | str:
            return int(size.text) if size.text.isdecimal() else size.text

        capacities = self.capacities or (self.n,) * self.m
        document = {
            "n": written(self.n) if self.n else " + ".join(map(str, capacities)),
            "m": self.m,
            "capacities": [written(capacity) for capacity in capacities if capacity],
            "for_every": list(self.names),
        }
        if self.n is None and len(set(capacities)) == 1:
            size = str(capacities[0])
            document["n"] = f"{self.m}*{size if size.isidentifier() else f'({size})'}"
        return document | restrictions_json(self.where, self.domain, self.sites)

    def __str__(self) -> str:
        fields = {"n": str(self.n or ""), "m": str(self.m)}
        if self.capacities and self.n is None and len(set(self.capacities)) == 1:
            fields["k"] = str(self.capacities[0])
        elif self.capacities:
            fields |= {"m": "", "capacities": ",".join(map(str, self.capacities))}
        return describe_sizes(fields, self.names, self.where, self.domain, self.sites)


def restrictions_json(where: Expression | None, domain: Domain | None, sites: Sites = ()) -> dict[str, Any]:
    """Return the JSON keys for those of a family's sites, condition and domain that it has."""
    document: dict[str, Any] = {}
    if sites:
        document["sites"] = [str(site) for site in sites]
    if where:
        document["where"] = where.text
    if domain:
        document["domain"] = [str(end) for end in domain]
    return document


def pretty_condition(text: str) -> str:
    text = text.replace(">=", "≥").replace("<=", "≤").replace("!=", "≠").replace("==", "=")
    return re.sub(r", ?", ", ", re.sub(r" ?([≥≤<>=≠]) ?", r" \1 ", text))


def describe_sizes(
    fields: Mapping[str, str],
    names: tuple[str, ...],
    where: Expression | None,
    domain: Domain | None,
    sites: Sites = (),
) -> str:
    """Describe some sizes in words, such as "every k ≥ 2, m = 2..6"."""
    condition = pretty_condition(where.text) if where else ""
    parts = [f"{name} = {value}" for name, value in fields.items() if value not in ("", name)]
    if domain:
        parts.append(f"domain = {domain[0]},{domain[1]}")
    if sites:
        parts.append(describe_sites(sites))
    if len(names) == 1 and re.fullmatch(rf"{names[0]} [≥>] \d+", condition):
        return ", ".join([f"every {condition}", *parts])
    every = [f"every {', '.join(names)}"] if names else []
    return ", ".join([*every, *parts]) + (f" with {condition}" if condition else "")


def with_parameters(formula: Expression, known: Mapping[str, Expression], scope: Any) -> Expression:
    """Put the numeric parameters in for their names in a formula, but for names that the setting uses."""
    capacitated = scope.capacitated if isinstance(scope, Setting) else getattr(scope, "capacities", True)
    taken = {*(size_names(getattr(scope, "m", 0)) if capacitated else ("n", "m")), *getattr(scope, "names", ())}
    return formula.replacing({name: value for name, value in known.items() if name not in taken})
