"""Parameters that name a size of the setting, as in `--param k=k`."""

import inspect
from collections.abc import Collection
from contextlib import suppress
from dataclasses import replace
from fractions import Fraction
from typing import Any

from ..closed_forms.statements import Statement
from ..model.errors import InputError, LoadError
from ..model.numbers import ParameterTuple
from ..model.setting import Setting
from ..sizes.expression import Expression, parse
from ..sizes.family import Family, sizes_of
from .question import Scope
from .sources import FunctionSource


def with_sizes(source: FunctionSource, scope: Scope) -> FunctionSource:
    """The source with this setting's numbers in place of the sizes that its parameters name."""
    if not any(isinstance(value, str | ParameterTuple) for value in source.params.values()):
        return source
    names = _size_names(scope)
    params = {name: _value(name, value, scope, names) for name, value in source.params.items()}
    sized = tuple(name for name, value in source.params.items() if _names_a_size(value, names))
    return replace(source, params=params, sizes=sized)


def _size_names(scope: Scope) -> set[str]:
    return {"n", "m", "k", *getattr(scope, "names", ())}


def _formula(value: Any, names: Collection[str]) -> Expression | None:
    """The text as a formula, if it is one in the sizes. Capitals count here, so that "N" stays a word."""
    if not isinstance(value, str) or _is_quoted(value):
        return None
    try:
        formula = parse(value)
    except InputError:
        return None
    return formula if formula.names and all(each in names for each in formula.spellings) else None


def _is_quoted(text: str) -> bool:
    return len(text) > 1 and text[0] == text[-1] and text[0] in "'\""


def _names_a_size(value: Any, names: Collection[str]) -> bool:
    return any(_formula(each, names) for each in (value if isinstance(value, ParameterTuple) else [value]))


def as_text(value: Any) -> Any:
    """A parameter as it must be written so that it is not taken for a size."""
    if isinstance(value, ParameterTuple):
        return ParameterTuple(map(as_text, value))
    return f"'{value}'" if _formula(value, ("n", "m", "k")) else value


def _value(name: str, value: Any, scope: Scope, names: Collection[str]) -> Any:
    if isinstance(value, ParameterTuple):
        return ParameterTuple(_value(name, each, scope, names) for each in value)
    if isinstance(value, str) and _is_quoted(value) and _formula(value[1:-1], names):
        return value[1:-1]
    if (formula := _formula(value, names)) is None:
        return value
    quote = f"For the text, write {name}=\"'{value}'\""
    if isinstance(scope, Setting):
        if "k" in formula.names and not scope.capacitated:
            raise InputError(f"the parameter {name}={value} names k, but the setting has no capacities. {quote}")
        number = formula.value(sizes_of(scope))
    elif isinstance(scope, Family) and formula.names == {"m"}:
        number = formula.value(lambda _: scope.m)
    else:
        where = "in a closed form" if isinstance(scope, Statement) else "where sizes are names"
        raise InputError(
            f"the parameter {name}={value} names a size, which has no one value {where}; let the function take the "
            f"setting, as in `def rule(x, setting)`, and read setting.n, setting.m or setting.k. {quote}"
        )
    if not isinstance(number, int | Fraction):
        raise InputError(f"the parameter {name}={value} is not a rational number")
    return int(number) if number.denominator == 1 else number


def require_no_text(function_name: str, name: str, *callables: Any) -> None:
    """A parameter that was read as a size must not be one that the code declares to be text."""
    for each in filter(None, callables):
        with suppress(TypeError, KeyError, ValueError):  # it has no signature, or does not list the parameter
            declared = inspect.signature(each).parameters[name]
            if isinstance(declared.default, str) or declared.annotation in (str, "str"):
                break
    else:
        return
    raise LoadError(
        f"{function_name} takes text for {name}, but the value names a size; put it in quotes, as in {name}=\"'n'\""
    )
