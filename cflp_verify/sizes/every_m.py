"""Settings in which m is a name too: m facilities of capacity k, and m·k agents."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

from ..model.errors import InputError, unknown_name
from ..model.setting import Domain, Setting
from .expression import Expression, Lookup
from .family import Family, describe_sizes


@dataclass(frozen=True)
class EveryMFamily:
    k: Expression
    where: Expression | None
    domain: Domain | None

    @property
    def names(self) -> tuple[str, ...]:
        return ("m", *sorted(self.k.names))

    def require_names(self, formula: Expression) -> None:
        formula.require_names({*self.names, "n", "k", "c"})

    def lookup(self, values: Mapping[str, Any]) -> Lookup:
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
        return Family(self.names[1:], m, None, (self.k,) * m, self.where, self.domain)

    def at(self, values: Mapping[str, int]) -> Setting:
        return self.with_facilities(values["m"]).at({name: values[name] for name in self.names[1:]})

    def to_json(self) -> dict[str, Any]:
        k = str(self.k)
        document = {
            "n": f"m*{k if k.isalnum() else f'({k})'}",
            "m": "m",
            "k": int(k) if k.isdecimal() else k,
            "for_every": list(self.names),
        }
        domain = {"domain": [str(end) for end in self.domain]} if self.domain else {}
        return document | ({"where": self.where.text} if self.where else {}) | domain

    def __str__(self) -> str:
        return describe_sizes({"k": str(self.k)}, self.names, self.where, self.domain)
