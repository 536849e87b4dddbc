"""Calling a numpy function: through its model where reports take part, and otherwise for real."""

import inspect
from collections.abc import Callable, Collection
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np

from ...symbolic.terms import TRUE
from ..lazy.bags import Bag, Stream, contents
from ..lazy.chosen import resolved
from ..lazy.placeholders import whole_sides
from ..lazy.symmetry import in_rank_order
from ..numbers.number_types import is_truth_type, is_whole_type
from ..numbers.opaque import types_of
from ..numbers.positions import Position
from ..runs import current, refuse, retrace
from ..stand_ins import stands_for
from .array import Array, ArrayBag, entries_of, wrapped
from .entries import MODELLED, OBJECTS, DTypes, boxed, cast, converted
from .examples import LISTED, answers, concrete, holds_traced, parts_of, prepared


def _name(function: Any) -> str:
    return f"numpy's {getattr(function, '__name__', type(function).__name__)}"


def call_for_real(function: Any, /, *arguments: Any, **options: Any) -> Any:
    """numpy's own answer, on copies of the arrays. What it writes to a copy goes to the array too."""
    arguments, options = prepared((arguments, options))
    given, keywords = concrete((arguments, options), _name(function))
    pairs = list(zip(parts_of([arguments, options]), parts_of([given, keywords]), strict=True))
    copies = [(array, copy, copy.copy()) for array, copy in pairs if isinstance(array, Array)]
    result = function(*given, **keywords)
    for array, copy, before in copies:
        if copy.tobytes() != before.tobytes():
            array[...] = copy

    def handed_back(part: Any) -> Any:
        if type(part) in (list, tuple):
            return type(part)(map(handed_back, part))
        for original, real in pairs if isinstance(part, np.ndarray) else ():
            if part is real or (isinstance(real, np.ndarray) and np.may_share_memory(part, real)):
                if isinstance(original, Array) and part is not real:
                    refuse(f"{_name(function)} gives a view, which is not modelled,", LISTED)
                return original if part is real else part
        return wrapped(part)

    return handed_back(result)


@dataclass(frozen=True)
class Model:
    """The stand-in of a numpy function. `compute` finds only the entries of the result: `answers` gives the rest.

    `compute` gets the arguments that `data` names as arrays of entries, and all others as plain values. With
    `promotes`, the entries first take the result's dtype. `unordered` turns a bag into a list that serves as well.
    """

    function: Any
    compute: Callable[..., Any]
    data: Collection[str] = ("a",)
    promotes: bool = True
    unordered: Callable[[Any], list[Any]] | None = None

    @cached_property
    def _signature(self) -> inspect.Signature:
        return inspect.signature(self.compute)

    def __call__(self, *arguments: Any, **options: Any) -> Any:
        if self.unordered and arguments:
            arguments = (_in_any_order(arguments[0], self.unordered), *arguments[1:])
        arguments, options = prepared((arguments, options))
        if not holds_traced([arguments, options]):
            return call_for_real(self.function, *arguments, **options)
        if isinstance(target := options.get("out"), Array):
            answers(self.function, *arguments, **options)
            target[...] = self(*arguments, **{key: value for key, value in options.items() if key != "out"})
            return target
        try:
            bound = self._signature.bind(*arguments, **options)
        except TypeError:
            return call_for_real(self.function, *arguments, **options)
        for name in bound.arguments.keys() - self.data:
            bound.arguments[name] = concrete(bound.arguments[name], _name(self.function))
        # Models name their parameters as numpy does, so each argument goes back as it came.
        given = bound.args[: len(arguments)]
        examples = answers(self.function, *given, **{key: bound.arguments[key] for key in options})
        return self._computed(bound, examples)

    def _computed(self, bound: inspect.BoundArguments, examples: list[Any]) -> Any:
        dtypes = frozenset(np.asarray(example).dtype for example in examples)
        if not dtypes <= MODELLED:
            refuse(f"{_name(self.function)} gives {min(map(str, dtypes - MODELLED))}, which is not modelled,", LISTED)
        data = {name: value for name, value in bound.arguments.items() if name in self.data and value is not None}
        arrays = {name: list(map(Array.of, value if name == "arrays" else [value])) for name, value in data.items()}
        # Beside an object, such as a Fraction, numpy computes with Python's numbers.
        has_objects = any(array.dtypes >= OBJECTS for group in arrays.values() for array in group)
        working = OBJECTS if has_objects else dtypes if self.promotes else None
        for name, group in arrays.items():
            entries = [boxed(entries_of(each, working), each.shape) if working else each.entries for each in group]
            bound.arguments[name] = entries if name == "arrays" else entries[0]
        result = self.compute(*bound.args, **bound.kwargs)
        values = list(result.flat) if isinstance(result, np.ndarray) else [result]
        if isinstance(examples[0], np.ndarray):
            return Array.like(examples, [cast(value, dtypes) for value in values])
        return _as_a_number(values[0], frozenset(map(type, examples)), has_objects)


def _as_a_number(value: Any, types: frozenset[type], has_objects: bool) -> Any:
    if all(map(is_truth_type, types)):
        return converted(bool(value), types)
    if not has_objects:
        return converted(value, types)
    # Among objects the example's type may be that of another entry, so neither is ruled out.
    if isinstance(value, Position):
        return value.as_type(value.types | types)
    is_an_index = types == {np.int64} and all(map(is_whole_type, types_of(value)))
    return converted(value, types) if is_an_index else value


def _in_any_order(value: Any, unordered: Callable[[Any], list[Any]]) -> Any:
    """The first argument of a function that ignores the order of a row."""
    dtypes: DTypes | None = value.dtypes if isinstance(value, Array | ArrayBag) else None
    if isinstance(value, Stream):  # to numpy, a generator is one object
        retrace()
    if isinstance(value, Bag):
        items = unordered(value)
    elif isinstance(value, Array) and len(value.shape) == 1:
        by_rank = in_rank_order(list(value.entries)) if current().shortcuts else None
        items = contents(Bag([(TRUE, resolved(entry)) for entry in by_rank]) if by_rank else value.entries)
    else:
        return whole_sides(value) if type(value) is list else value
    return items if dtypes is None else Array(boxed([cast(item, dtypes) for item in items]), dtypes)


def models(*functions: Any, **options: Any) -> Callable[[Callable[..., Any]], Callable[..., Any]]:
    """Register `compute` as the model of these functions. `options` are the fields of a `Model`."""

    def register(compute: Callable[..., Any]) -> Callable[..., Any]:
        for function in functions:
            stands_for(function)(Model(function, compute, **options))
        return compute

    return register
