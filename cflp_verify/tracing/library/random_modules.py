"""Stand-ins for the methods of `random` and `numpy.random`, written in terms of draws that can be enumerated."""

from __future__ import annotations

import copy
import inspect
import math
import operator
import random
import sys
from bisect import bisect
from collections.abc import Callable, Iterator, Mapping, Set
from functools import partial
from importlib import import_module
from itertools import accumulate, pairwise
from typing import Any

from ...model.user_code import stored_attribute
from ..lazy.values import resolved_unless_numeric
from ..numbers.positions import TracedArray
from ..numbers.symbolic import is_negative
from ..runs import current
from ..stand_ins import calling, stands_for
from .draws import as_number, other_randomness, uniform, uniform_index, weighted_index


def _axes(value: Any) -> int:
    """Return the number of axes of an array, and 0 for anything else."""
    return len(value.shape) if isinstance(value, TracedArray) or hasattr(type(value), "ndim") else 0


def _as_array(entries: Any) -> Any:
    return calling(sys.modules["numpy"].array)(entries)


def _choice(seq: Any) -> Any:
    return seq[uniform_index(len(seq))]


def _choices(population: Any, weights: Any = None, *, cum_weights: Any = None, k: int = 1) -> list[Any]:
    if cum_weights is not None and weights is not None:
        raise TypeError("cannot specify both weights and cumulative weights")
    weights = None if weights is None else list(map(resolved_unless_numeric, weights))
    if any(type(each).__module__ == "numpy" and each.dtype == bool for each in weights or ()):
        weights, cum_weights = None, list(accumulate(weights))  # numpy's truth values add up to True
    if cum_weights is not None:
        totals = [0, *(cum_weights[index] for index in range(len(cum_weights)))]
        weights = [high - low for low, high in pairwise(map(as_number, totals))]
    if weights is not None and len(weights) != len(population):
        raise ValueError("the number of weights does not match the population")
    return [_choice(population) if weights is None else population[_index_by_bisection(weights)] for _ in range(k)]


def _index_by_bisection(weights: list[Any]) -> int:
    """Draw an index as `random.choices` does. It lets a weight be negative, and bisects the totals all the same."""
    if all(math.isfinite(weight) for weight in weights if isinstance(weight, float)):
        numbers = list(map(as_number, weights))
        if any(map(is_negative, numbers)) and (totals := list(accumulate(numbers)))[-1] > 0:
            return bisect(totals, uniform(0, totals[-1]), 0, len(totals) - 1)
    return weighted_index(weights)


def _sample(population: Any, k: int) -> list[Any]:
    if not 0 <= k <= len(left := list(population)):
        raise ValueError("sample larger than population or is negative")
    return [left.pop(uniform_index(len(left))) for _ in range(k)]


def _sample_of_a_sequence(population: Any, k: int) -> list[Any]:
    if _axes(population) or issubclass(type(population), Set | Mapping | Iterator):
        raise TypeError("population must be a sequence")
    return _sample(population, k)


def _shuffle(x: Any) -> None:
    if _axes(x) > 1:
        other_randomness("a shuffle of an array's rows")
    for index, entry in enumerate(_sample([x[index] for index in range(len(x))], len(x)) if len(x) > 1 else ()):
        x[index] = entry


def _randrange(start: Any, stop: Any = None, step: Any = 1) -> int:
    if not (options := range(start) if stop is None else range(start, stop, step)):
        raise ValueError("empty range")
    return options[uniform_index(len(options))]


def _several(size: Any, draw: Callable[[], Any]) -> Any:
    """Return one draw if `size` is None, and else an array of that many."""
    shape = size if type(size) is tuple else (size,)
    if len(shape) != 1:
        other_randomness("draws in more than one dimension")
    return draw() if size is None else _as_array([draw() for _ in range(operator.index(shape[0]))])


def _numpy_choice(a: Any, size: Any = None, replace: bool = True, p: Any = None) -> Any:
    left = list(_as_array(a) if hasattr(a, "__len__") else range(a))
    weights = None if p is None else list(p)
    if weights is not None and len(weights) != len(left):
        raise ValueError("a and p must have the same size")
    everyone = len(left)

    def draw() -> Any:
        index = uniform_index(len(left)) if weights is None else weighted_index(weights, len(left) == everyone)
        if not replace and weights is not None:
            del weights[index]
        return left[index] if replace else left.pop(index)

    return _several(size, draw)


def _legacy_choice(a: Any, size: Any = None, replace: bool = True, p: Any = None) -> Any:
    if _axes(_as_array(a)) > 1:
        raise ValueError("a must be 1-dimensional")
    return _numpy_choice(a, size, replace, p)


def _integers(low: Any, high: Any = None, size: Any = None, *, endpoint: bool = False) -> Any:
    low, high = (0, low) if high is None else (low, high)
    return _several(size, partial(_randrange, low, high + endpoint))


def _generators_integers(low: Any, high: Any = None, size: Any = None, *, endpoint: bool = False) -> Any:
    drawn = _integers(low, high, size, endpoint=endpoint)
    return sys.modules["numpy"].int64(drawn) if size is None else drawn


def _permutation(x: Any) -> Any:
    return _numpy_choice(x, len(x) if hasattr(x, "__len__") else x, replace=False)


_BOTH = {"random": lambda size=None: uniform(size=size), "uniform": uniform, "shuffle": _shuffle}
_PYTHON: dict[str, Any] = _BOTH | {"choice": _choice, "choices": _choices, "sample": _sample_of_a_sequence}
_PYTHON |= {
    "randrange": _randrange,
    "randint": lambda a, b: _randrange(a, b + 1),
    "uniform": lambda a, b: uniform() * (b - a) + a,
}
_NUMPY: dict[str, Any] = _BOTH | {
    "choice": _numpy_choice,
    "integers": _generators_integers,
    "permutation": _permutation,
}
_LEGACY: dict[str, Any] = _BOTH | {"choice": _legacy_choice, "permutation": _permutation}
_LEGACY |= {"randint": lambda low, high=None, size=None: _integers(low, high, size)}
_LEGACY |= dict.fromkeys(("random_sample", "rand"), _BOTH["random"])
_CONSTRUCTORS = {"Random": _PYTHON, "SystemRandom": _PYTHON, "default_rng": _NUMPY, "RandomState": _LEGACY}


def is_generator(value: object) -> bool:
    return isinstance(value, random.Random) or type(value).__module__.startswith("numpy.random")


def _check_on_real_generator(methods: dict[str, Any], name: str, arguments: Any, options: dict[str, Any]) -> None:
    """Make the call on a real generator of our own, so that wrong arguments raise what they really would."""
    if methods is _PYTHON:
        generator = random.Random(0)
    else:
        generator = getattr(import_module("numpy.random"), "default_rng" if methods is _NUMPY else "RandomState")(0)
    getattr(generator, name)(*arguments, **options)


def _method(methods: dict[str, Any], name: str) -> Callable[..., Any]:
    """Return the stand-in of a generator's method. It ends the run if `methods` has none for these arguments."""

    def draw(*arguments: Any, **options: Any) -> Any:
        try:
            inspect.signature(methods[name]).bind(*arguments, **options)
        except (KeyError, TypeError):
            other_randomness(name)
        current().observed.draws = True
        would_spend = name == "choices" and any(isinstance(each, Iterator) for each in (*arguments, *options.values()))
        if not current().untouched or would_spend:
            return methods[name](*arguments, **options)
        _check_on_real_generator(methods, name, arguments, options)
        try:
            return methods[name](*arguments, **options)
        except (TypeError, ValueError, LookupError):
            other_randomness(f"{name}, with arguments that cannot be enumerated")

    return draw


class _Generator:
    """The stand-in of a generator that the function makes itself.

    A seed is refused, since the draws would then be the same in every call.
    """

    def __init__(self, methods: dict[str, Any], seed: Any = None) -> None:
        if seed is not None:
            other_randomness("a seed")
        self._methods = methods

    def __getattr__(self, name: str) -> Any:
        return _method(self._methods, name)


def _copying(original: Callable[..., Any], value: Any, *rest: Any) -> Any:
    return other_randomness("a copy of a generator") if is_generator(value) else original(value, *rest)


for _original in (copy.copy, copy.deepcopy):
    stands_for(_original)(partial(_copying, _original))


def stand_in(function: Any, owner: object) -> Callable[..., Any] | None:
    """Return the stand-in of anything that the random modules offer, and None for any other callable."""
    module = str(stored_attribute(function, "__module__"))
    if not (is_generator(owner) or module.startswith("numpy.random") or module in ("random", "secrets")):
        return None
    name = getattr(function, "__name__", "")
    if isinstance(owner, random.Random) and type(owner) not in (random.Random, random.SystemRandom):
        return _method({}, name)  # a subclass may draw in a way of its own
    if isinstance(owner, random.Random):
        return _method(_PYTHON, name)
    if is_generator(owner):
        return _method(_NUMPY if hasattr(owner, "integers") else _LEGACY, name)
    return partial(_Generator, _CONSTRUCTORS[name]) if name in _CONSTRUCTORS else _method({}, name)
