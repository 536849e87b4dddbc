"""Converts parameters between the text that users write and the values that functions get."""

import math
import re
from collections.abc import Iterable, Mapping
from contextlib import suppress
from typing import Any

from ..model.errors import InputError
from ..model.float_rule import from_float
from ..model.number_lists import require_no_thousands
from ..model.numbers import ParameterTuple, read_number


class WrittenParams(dict[str, Any]):
    """The parameters of flags or TOML, read as values. `decimals` names those that were written as decimals."""

    def __init__(self, written: Iterable[tuple[str, Any]]) -> None:
        given = {name.strip(): value for name, value in written}
        super().__init__({name: read_param(value) for name, value in given.items()})
        self.decimals = tuple(name for name, value in given.items() if _has_a_decimal(value))


def decimals_in(params: Mapping[str, Any] | None) -> tuple[str, ...]:
    """Return the names of the parameters in which a decimal was read as a fraction."""
    return params.decimals if isinstance(params, WrittenParams) else ()


def _has_a_decimal(value: Any) -> bool:
    if isinstance(value, list):
        return any(map(_has_a_decimal, value))
    if not isinstance(value, str):
        return isinstance(value, float)
    entries = value.strip(" []()").split(",")
    return any(re.search(r"[.eE]", each) and not isinstance(read_param(each), str | bool | None) for each in entries)


def read_param(value: Any) -> Any:
    """Return the value of a parameter from text or TOML. Numbers become exact, and lists become tuples."""
    if isinstance(value, list):
        return ParameterTuple(map(read_param, value))
    if isinstance(value, float):
        return read_number(value)
    if not isinstance(value, str):
        return value
    if "," in value:
        require_no_thousands(value)
        return ParameterTuple(read_param(entry) for entry in value.strip(" []()").split(",") if entry.strip())
    with suppress(InputError):
        number = read_number(value)
        return int(number) if value.strip().lstrip("+-").isdecimal() else number
    return {"true": True, "false": False, "none": None}.get(value.strip().lower(), value.strip())


def write_param(value: Any) -> str:
    """Return a parameter as `--param` takes it. A list of fewer than two values ends in a comma."""
    if isinstance(value, list | tuple):
        return ",".join(map(write_param, value)) + ("," if len(value) < 2 else "")
    if isinstance(value, float) and math.isfinite(value):
        return str(from_float(value))
    return str(value)
