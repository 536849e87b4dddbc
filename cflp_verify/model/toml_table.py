"""Reading the values of a TOML table, with a message for each that has the wrong type."""

import math
from collections.abc import Collection
from fractions import Fraction
from typing import Any

from .errors import InputError, choose
from .float_rule import from_float


class TomlTable:
    """A TOML table whose keys forgive capitals and stray spaces, and whose values are checked as they are read."""

    def __init__(self, table: object, keys: Collection[str], what: str = "key") -> None:
        if not isinstance(table, dict):
            raise InputError(f"expected a table of {what}s, not {table!r}")
        self.values: dict[str, Any] = {}
        for written, value in table.items():
            if (key := choose(what, written, keys)) in self.values:
                raise InputError(f"the {what} {key!r} is given twice")
            self.values[key] = value

    def __contains__(self, key: str) -> bool:
        return key in self.values

    def required(self, key: str) -> Any:
        if key not in self.values:
            raise InputError(f"the key {key!r} is missing")
        return self.values[key]

    def text(self, key: str) -> str:
        """Return the value as one line of text, which is empty if the key is missing."""
        value = self.values.get(key, "")
        if isinstance(value, bool) or not isinstance(value, str | int | float):
            raise InputError(f"{key} must be text, not {value!r}")
        return " ".join(str(value).split())

    def formula(self, key: str) -> str:
        """Return a formula's text. A float stands for the number that was meant: 1.3333333333333333 is 4/3."""
        value = self.values.get(key)
        if isinstance(value, float) and math.isfinite(value) and from_float(value) != Fraction(repr(value)):
            return str(from_float(value))
        return self.text(key)

    def flag(self, key: str) -> bool:
        value = self.values.get(key, False)
        return value if isinstance(value, bool) else choose(f"value of {key}", value, ("true", "false")) == "true"

    def table(self, key: str) -> dict[str, Any]:
        if not isinstance(value := self.values.get(key, {}), dict):
            raise InputError(f"{key} must be a table in braces, not {value!r}")
        return value

    def several(self, key: str) -> list[Any]:
        """Return the key's one value, or its list of values, as a list."""
        value = self.required(key)
        if value == []:
            raise InputError(f"{key} is an empty list")
        return value if isinstance(value, list) else [value]
