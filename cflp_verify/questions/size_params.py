"""Evaluates the parameters that name a size of the setting, as in `--param k=k`."""

import inspect
from collections.abc import Collection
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
    """Return the source with this setting's numbers in place of the sizes that its parameters name."""
    if not any(isinstance(value, str | ParameterTuple) for value in source.params.values()):
        return source
    names = _size_names(scope)
    params = {name: _value_in_scope(name, value, scope, names) for name, value in source.params.items()}
    sized = tuple(name for name, value in source.params.items() if _names_a_size(value, names))
    return replace(source, params=params, sizes=sized)


def _size_names(scope: Scope) -> set[str]:
    return {"n", "m", "k", *getattr(scope, "names", ())}


def _as_size_formula(value: Any, names: Collection[str]) -> Expression | None:
    """Return the text as a formula, if it is one in the sizes. Capitals count here, so that "N" stays a word."""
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
    return any(_as_size_formula(each, names) for each in (value if isinstance(value, ParameterTuple) else [value]))


def as_text(value: Any) -> Any:
    """Return a parameter as it must be written, in quotes if it would otherwise be taken for a size."""
    if isinstance(value, ParameterTuple):
        return ParameterTuple(map(as_text, value))
    return f"'{value}'" if _as_size_formula(value, ("n", "m", "k")) else value


def _value_in_scope(name: str, value: Any, scope: Scope, names: Collection[str]) -> Any:
    """Return a parameter's value, which for a formula in the sizes is its number in this scope."""
    if isinstance(value, ParameterTuple):
        return ParameterTuple(_value_in_scope(name, each, scope, names) for each in value)
    if isinstance(value, str) and _is_quoted(value) and _as_size_formula(value[1:-1], names):
        return value[1:-1]
    if (formula := _as_size_formula(value, names)) is None:
        return value
    quote = f"For the text, write {name}=\"'{value}'\""
    if isinstance(scope, Setting):
        if "k" in formula.names and not scope.capacitated:
            raise InputError(f"the parameter {name}={value} names k, but the setting has no capacities. {quote}")
        number = formula.value(sizes_of(scope))
    elif isinstance(scope, Family) and formula.names == {"m"}:
        number = formula.value(lambda _: scope.m)
    else:
        where = "in a closed form" if isinstance(scope, Statement) else "where sizes are symbolic"
        raise InputError(
            f"the parameter {name}={value} names a size, which has no one value {where}; let the function take the "
            f"setting, as in `def rule(x, setting)`, and read setting.n, setting.m or setting.k. {quote}"
        )
    if not isinstance(number, int | Fraction):
        raise InputError(f"the parameter {name}={value} is not a rational number")
    return int(number) if number.denominator == 1 else number


def require_no_text(function_name: str, name: str, *callables: Any) -> None:
    """Raise a LoadError if a parameter that was read as a size is one that the code declares to be text."""
    if any(_declares_text(each, name) for each in callables if each):
        raise LoadError(
            f"{function_name} takes text for {name}, but the value names a size; put it in quotes, as in {name}=\"'n'\""
        )


def _declares_text(function: Any, name: str) -> bool:
    try:
        declared = inspect.signature(function).parameters[name]
    except (TypeError, KeyError, ValueError):  # it has no signature, or does not list the parameter
        return False
    return isinstance(declared.default, str) or declared.annotation in (str, "str")
