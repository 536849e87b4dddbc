"""Calls a numpy function: through its model where reports take part, and otherwise for real."""

import inspect
from collections.abc import Callable, Collection
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np

from ...symbolic.terms import TRUE
from ..lazy.placeholders import with_complete_groups
from ..lazy.symmetry import in_rank_order
from ..lazy.unordered import UnorderedGenerator, UnorderedList, items_in_any_order
from ..lazy.values import resolved
from ..numbers.number_types import is_integer_type, is_truth_type
from ..numbers.opaque import types_of
from ..numbers.positions import Position
from ..runs import current, refuse, retrace
from ..stand_ins import stands_for
from .array import Array, MaskedSelection, as_traced_array, entries_of
from .entries import MODELLED, OBJECTS, DTypes, cast, converted, object_array
from .examples import LISTED, concrete, holds_traced, parts_of, resolve_non_numbers, results_on_examples


def _name(function: Any) -> str:
    return f"numpy's {getattr(function, '__name__', type(function).__name__)}"


def call_for_real(function: Any, /, *arguments: Any, **options: Any) -> Any:
    """Call numpy's own function on real copies of the arrays. What it writes to a copy goes to the array too."""
    arguments, options = resolve_non_numbers((arguments, options))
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
        if not isinstance(part, np.ndarray):
            return part
        for original, real in pairs:
            if part is real or (isinstance(real, np.ndarray) and np.may_share_memory(part, real)):
                if isinstance(original, Array) and part is not real:
                    refuse(f"{_name(function)} gives a view, which is not modelled,", LISTED)
                return original if part is real else part
        return as_traced_array(part)

    return handed_back(result)


@dataclass(frozen=True)
class NumpyModel:
    """The stand-in of a numpy function.

    `compute` finds only the entries of the result: `results_on_examples` gives its dtype and shape. `compute` gets the
    arguments that `data` names as arrays of entries, and all others as plain values. With `promotes`, the entries first
    take the result's dtype. If the function ignores the order of a row, `unordered` turns an `UnorderedList` into a
    plain list that gives the same result.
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
        arguments, options = resolve_non_numbers((arguments, options))
        if not holds_traced([arguments, options]):
            return call_for_real(self.function, *arguments, **options)
        if isinstance(target := options.get("out"), Array):
            results_on_examples(self.function, *arguments, **options)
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
        examples = results_on_examples(self.function, *given, **{key: bound.arguments[key] for key in options})
        return self._computed(bound, examples)

    def _computed(self, bound: inspect.BoundArguments, examples: list[Any]) -> Any:
        """Compute the entries, and return them in the dtype and shape of numpy's results on `examples`."""
        dtypes = frozenset(np.asarray(example).dtype for example in examples)
        if not dtypes <= MODELLED:
            refuse(f"{_name(self.function)} gives {min(map(str, dtypes - MODELLED))}, which is not modelled,", LISTED)
        data = {name: value for name, value in bound.arguments.items() if name in self.data and value is not None}
        arrays = {name: list(map(Array.of, value if name == "arrays" else [value])) for name, value in data.items()}
        # Beside an object, such as a Fraction, numpy computes with Python's numbers.
        has_objects = any(array.dtypes >= OBJECTS for group in arrays.values() for array in group)
        working = dtypes if self.promotes else None
        if has_objects:
            working = OBJECTS
        for name, group in arrays.items():
            entries = [
                object_array(entries_of(each, working), each.shape) if working else each.entries for each in group
            ]
            bound.arguments[name] = entries if name == "arrays" else entries[0]
        result = self.compute(*bound.args, **bound.kwargs)
        values = list(result.flat) if isinstance(result, np.ndarray) else [result]
        if isinstance(examples[0], np.ndarray):
            return Array.like(examples, [cast(value, dtypes) for value in values])
        return _as_a_number(values[0], frozenset(map(type, examples)), has_objects)


def _as_a_number(value: Any, types: frozenset[type], has_objects: bool) -> Any:
    """Return a result that is one number, in the types that numpy gave on examples."""
    if all(map(is_truth_type, types)):
        return converted(bool(value), types)
    if not has_objects:
        return converted(value, types)
    # Among objects the example's type may be that of another entry, so neither is ruled out.
    if isinstance(value, Position):
        return value.as_type(value.types | types)
    is_an_index = types == {np.int64} and all(map(is_integer_type, types_of(value)))
    return converted(value, types) if is_an_index else value


def _in_any_order(value: Any, unordered: Callable[[Any], list[Any]]) -> Any:
    """Return the first argument of a function that ignores the order of a row, in the order that branches least."""
    dtypes: DTypes | None = value.dtypes if isinstance(value, Array | MaskedSelection) else None
    if isinstance(value, UnorderedGenerator):  # to numpy, a generator is one object
        retrace()
    if isinstance(value, UnorderedList):
        items = unordered(value)
    elif isinstance(value, Array) and len(value.shape) == 1:
        by_rank = in_rank_order(list(value.entries)) if current().shortcuts else None
        row = UnorderedList([(TRUE, resolved(entry)) for entry in by_rank]) if by_rank else value.entries
        items = items_in_any_order(row)
    else:
        return with_complete_groups(value) if type(value) is list else value
    return items if dtypes is None else Array(object_array([cast(item, dtypes) for item in items]), dtypes)


def models(*functions: Any, **options: Any) -> Callable[[Callable[..., Any]], Callable[..., Any]]:
    """Return a decorator that registers `compute` for these functions. `options` are the fields of a `NumpyModel`."""

    def register(compute: Callable[..., Any]) -> Callable[..., Any]:
        for function in functions:
            stands_for(function)(NumpyModel(function, compute, **options))
        return compute

    return register
