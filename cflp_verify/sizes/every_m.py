"""Describing the settings in which m is a symbolic size too."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

from ..model.errors import InputError, unknown_name
from ..model.setting import Domain, Setting
from .expression import Expression, Lookup
from .family import Family, describe_sizes, restrictions_json


@dataclass(frozen=True)
class EveryMFamily:
    """The settings with m facilities of capacity `k` and m·k agents, for every m that `where` allows."""

    k: Expression
    where: Expression | None
    domain: Domain | None

    @property
    def names(self) -> tuple[str, ...]:
        return ("m", *sorted(self.k.names))

    def require_names(self, formula: Expression) -> None:
        """Refuse a formula that uses a name with no meaning in this family."""
        formula.require_names({*self.names, "n", "k", "c"})

    def lookup(self, values: Mapping[str, Any]) -> Lookup:
        """Return the function from a name to its value, given the values of the symbolic sizes."""

        def value(name: str) -> Any:
            if name in values:
                return values[name]
            if name not in ("n", "k", "c"):
                raise InputError(unknown_name("name", name, [*self.names, "n", "k", "c"]))
            return self.k.value(values.__getitem__) * (values["m"] if name == "n" else 1)

        return value

    def allows(self, values: Mapping[str, Any]) -> bool:
        return self.where is None or bool(self.where.value(self.lookup(values)))

    def with_facilities(self, m: int) -> Family:
        """Return the part of the family that has this number of facilities."""
        return Family(self.names[1:], m, None, (self.k,) * m, self.where, self.domain)

    def at(self, values: Mapping[str, int]) -> Setting:
        """Return the one setting at these values of the symbolic sizes."""
        return self.with_facilities(values["m"]).at({name: values[name] for name in self.names[1:]})

    def to_json(self) -> dict[str, Any]:
        k = str(self.k)
        document = {
            "n": f"m*{k if k.isalnum() else f'({k})'}",
            "m": "m",
            "k": int(k) if k.isdecimal() else k,
            "for_every": list(self.names),
        }
        return document | restrictions_json(self.where, self.domain)

    def __str__(self) -> str:
        return describe_sizes({"k": str(self.k)}, self.names, self.where, self.domain)
