"""Sampling as a lottery: the function runs once for each way that its draws can fall."""

from __future__ import annotations

import copy
import inspect
import math
import operator
import random
import sys
from bisect import bisect
from collections.abc import Callable, Iterator, Mapping, Sequence, Set
from fractions import Fraction
from functools import partial
from importlib import import_module
from itertools import accumulate, pairwise
from typing import Any, NoReturn, TypeVar

from ...model import limits
from ...model.errors import Undecided
from ...model.user_code import user_line
from ...symbolic.paths import stop
from ..positions import Deferred, Position, rational
from ..runs import Run, current, impure, retrace
from ..symbolic_numbers import is_negative, simplified
from .ordering import greatest, least, total
from .table import stands_for

Value = TypeVar("Value")


class _Fall:
    """One way that the draws fall. `script` holds the option taken at each, and how many there were."""

    def __init__(self, script: list[list[int]]) -> None:
        self.script, self.position = script, 0
        self.factors: list[Any] = []
        self.uniforms: list[list[Any]] = []  # the interval to which each uniform draw is narrowed

    def pick(self, options: int) -> int:
        if self.position == len(self.script):
            if self.position == limits.DRAWS_PER_RUN:
                stop(Undecided(f"it can draw more than {limits.DRAWS_PER_RUN} times; draw once, from what is allowed"))
            self.script.append([0, options])
        self.position += 1
        return self.script[self.position - 1][0]

    @property
    def probability(self) -> Any:
        product: Any = Fraction(1)
        for factor in (*self.factors, *(high - low for low, high in self.uniforms)):
            product = product * factor
        return product


def every_fall(run: Run, call: Callable[[], Value]) -> Iterator[tuple[Any, Value]]:
    """What `call` returns on each fall of its draws, with the probability of that."""
    script: list[list[int]] = []
    for _ in range(limits.RANDOM_OUTCOMES):
        run.chance = fall = _Fall(script)
        value = call()
        yield fall.probability, value
        while script and script[-1][0] + 1 == script[-1][1]:
            script.pop()
        if not script:
            return
        script[-1][0] += 1
    stop(Undecided(f"its random draws can fall in more than {limits.RANDOM_OUTCOMES:,} ways"))


def _other_randomness(what: str) -> NoReturn:
    place = user_line(sys._getframe())
    impure(f"it uses random numbers ({what})" + (place and f" at {place}"))


def _fall() -> _Fall:
    run = current()
    if run.chance is None:
        _other_randomness("where no lottery can be returned")
    run.habits.samples = True
    fall: _Fall = run.chance
    return fall


def _number(value: Any) -> Any:
    value = value._beside_position() if isinstance(value, Deferred) else value
    if isinstance(value, Position):
        return value
    return Fraction(number) if (number := rational(value)) is not None else _other_randomness("beside no number")


def _uniform_index(count: int) -> int:
    if count < 1:
        raise IndexError("cannot choose from an empty sequence")
    fall = _fall()
    fall.factors.append(Fraction(1, count))
    return fall.pick(count)


def _weighted_index(weights: Sequence[Any], must_sum_to_one: bool = False) -> int:
    if any(isinstance(weight, float) and not math.isfinite(weight) for weight in weights):
        raise ValueError("the weights must be finite")
    weights = list(map(_number, weights))
    if any(is_negative(weight) for weight in weights) or (whole := simplified(total(weights))) == 0:
        raise ValueError("the weights must be at least 0, and not all 0")
    if must_sum_to_one and abs(whole - 1) > Fraction(1, 10**8):
        raise ValueError("probabilities do not sum to 1")
    # A trace follows a weight that may be 0 without branching on it; that outcome then has probability 0.
    possible = [i for i, weight in enumerate(weights) if (current().tracing and isinstance(weight, Position)) or weight]
    fall = _fall()
    index = possible[fall.pick(len(possible))]
    fall.factors.append(weights[index] / whole)
    return index


def _comparison(relation: Callable[[Any, Any], Any]) -> Callable[[_Uniform, Any], bool]:
    below = bool(relation(0, 1))

    def method(self: _Uniform, other: Any) -> bool:
        if current().gathering:  # this narrows the draw, and a filter's shortcut allows no effects
            retrace()
        if isinstance(other, float) and other - other != 0:
            return other > 0 if below else other < 0
        scale, offset = self._scale, self._offset - _number(other)
        if scale == 0:
            return bool(relation(offset, 0))
        low, high = self._interval
        cut = greatest(low, least(-offset / scale, high))
        under = cut == high or (cut != low and _fall().pick(2) == 0)
        self._interval[under] = cut
        return bool(under == (scale > 0)) == below

    return method


class _Uniform:
    """scale·u + offset, for a uniform draw u. It can be moved, scaled and compared, and no more."""

    __array_ufunc__ = None
    is_a_draw = True

    def __init__(self, interval: list[Any], scale: Any, offset: Any) -> None:
        self._interval, self._scale, self._offset = interval, scale, offset

    def __add__(self, other: Any) -> Any:
        return _Uniform(self._interval, self._scale, self._offset + _number(other))

    def __mul__(self, other: Any) -> Any:
        return _Uniform(self._interval, self._scale * _number(other), self._offset * _number(other))

    def __sub__(self, other: Any) -> Any:
        return self + -_number(other)

    def __rsub__(self, other: Any) -> Any:
        return self * -1 + other

    def __truediv__(self, other: Any) -> Any:
        return self * (1 / _number(other))

    def _as_a_number(self, *_: Any) -> NoReturn:
        _other_randomness("a uniform draw that is not only compared")

    __radd__, __rmul__ = __add__, __mul__
    __lt__, __le__, __gt__, __ge__ = map(_comparison, (operator.lt, operator.le, operator.gt, operator.ge))
    __eq__ = __hash__ = __bool__ = __float__ = __int__ = __index__ = __round__ = __floor__ = __ceil__ = _as_a_number
    __abs__ = __neg__ = __pow__ = __rtruediv__ = __floordiv__ = __mod__ = __iter__ = __getattr__ = _as_a_number
    __repr__ = __format__ = _as_a_number


def _uniform(low: Any = 0, high: Any = 1, size: None = None) -> Any:
    if size is not None:
        _other_randomness("several uniform draws at once")
    current().habits.draws_uniformly = True
    _fall().uniforms.append(interval := [Fraction(0), Fraction(1)])
    return _Uniform(interval, _number(high) - _number(low), _number(low))


def _choice(seq: Any) -> Any:
    return seq[_uniform_index(len(seq))]


def _choices(population: Any, weights: Any = None, *, cum_weights: Any = None, k: int = 1) -> list[Any]:
    if cum_weights is not None and weights is not None:
        raise TypeError("cannot specify both weights and cumulative weights")
    if cum_weights is not None:
        weights = [high - low for low, high in pairwise(map(_number, [0, *cum_weights]))]
    if weights is not None and len(weights := list(weights)) != len(population):
        raise ValueError("the number of weights does not match the population")
    return [_choice(population) if weights is None else population[_pythons_index(weights)] for _ in range(k)]


def _pythons_index(weights: list[Any]) -> int:
    """Python lets a weight be negative, and bisects the running totals all the same."""
    if all(math.isfinite(weight) for weight in weights if isinstance(weight, float)):
        numbers = list(map(_number, weights))
        if any(map(is_negative, numbers)) and (totals := list(accumulate(numbers)))[-1] > 0:
            return bisect(totals, _uniform(0, totals[-1]), 0, len(totals) - 1)
    return _weighted_index(weights)


def _sample(population: Any, k: int) -> list[Any]:
    if not 0 <= k <= len(left := list(population)):
        raise ValueError("sample larger than population or is negative")
    return [left.pop(_uniform_index(len(left))) for _ in range(k)]


def _sample_of_a_sequence(population: Any, k: int) -> list[Any]:
    if hasattr(type(population), "ndim") or issubclass(type(population), Set | Mapping | Iterator):
        raise TypeError("population must be a sequence")
    return _sample(population, k)


def _shuffle(x: Any) -> None:
    if getattr(type(x), "ndim", None) and x.ndim > 1:
        _other_randomness("a shuffle of an array's rows")
    x[:] = _sample(x, len(x))


def _randrange(start: Any, stop: Any = None, step: Any = 1) -> int:
    if not (options := range(start) if stop is None else range(start, stop, step)):
        raise ValueError("empty range")
    return options[_uniform_index(len(options))]


def _several(size: Any, draw: Callable[[], Any]) -> Any:
    from .arrays import from_entries

    shape = size if type(size) is tuple else (size,)
    if len(shape) != 1:
        _other_randomness("draws in more than one dimension")
    return draw() if size is None else from_entries([draw() for _ in range(operator.index(shape[0]))])


def _numpy_choice(a: Any, size: Any = None, replace: bool = True, p: Any = None) -> Any:
    from .arrays import from_entries

    current().habits.numpy = True
    left = list(from_entries(a).copy() if hasattr(a, "__len__") else range(a))
    weights = None if p is None else list(p)
    if weights is not None and len(weights) != len(left):
        raise ValueError("a and p must have the same size")
    everyone = len(left)

    def draw() -> Any:
        index = _uniform_index(len(left)) if weights is None else _weighted_index(weights, len(left) == everyone)
        if not replace and weights is not None:
            del weights[index]
        return left[index] if replace else left.pop(index)

    return _several(size, draw)


def _legacy_choice(a: Any, size: Any = None, replace: bool = True, p: Any = None) -> Any:
    from .arrays import objects

    if objects(a).ndim > 1:
        raise ValueError("a must be 1-dimensional")
    return _numpy_choice(a, size, replace, p)


def _integers(low: Any, high: Any = None, size: Any = None, *, endpoint: bool = False) -> Any:
    low, high = (0, low) if high is None else (low, high)
    current().habits.numpy = True
    return _several(size, partial(_randrange, low, high + endpoint))


def _generators_integers(low: Any, high: Any = None, size: Any = None, *, endpoint: bool = False) -> Any:
    drawn = _integers(low, high, size, endpoint=endpoint)
    return sys.modules["numpy"].int64(drawn) if size is None else drawn


def _permutation(x: Any) -> Any:
    return _numpy_choice(x, len(x) if hasattr(x, "__len__") else x, replace=False)


_BOTH = {"random": lambda size=None: _uniform(size=size), "uniform": _uniform, "shuffle": _shuffle}
_PYTHON: dict[str, Any] = _BOTH | {"choice": _choice, "choices": _choices, "sample": _sample_of_a_sequence}
_PYTHON |= {
    "randrange": _randrange,
    "randint": lambda a, b: _randrange(a, b + 1),
    "uniform": lambda a, b: _uniform(a, b),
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


def _rehearse(methods: dict[str, Any], name: str, arguments: Any, options: dict[str, Any]) -> None:
    """A real generator of our own tries the call first, to raise what it would."""
    if methods is _PYTHON:
        generator = random.Random(0)
    else:
        generator = getattr(import_module("numpy.random"), "default_rng" if methods is _NUMPY else "RandomState")(0)
    getattr(generator, name)(*arguments, **options)


def _method(methods: dict[str, Any], name: str) -> Callable[..., Any]:
    def draw(*arguments: Any, **options: Any) -> Any:
        try:
            inspect.signature(methods[name]).bind(*arguments, **options)
        except (KeyError, TypeError):
            _other_randomness(name)
        would_spend = name == "choices" and any(isinstance(each, Iterator) for each in (*arguments, *options.values()))
        if current().untouched and not would_spend:
            _rehearse(methods, name, arguments, options)
        return methods[name](*arguments, **options)

    return draw


class _Generator:
    """One that the function makes itself. With a seed, its draws would be the same in every call."""

    def __init__(self, methods: dict[str, Any], seed: Any = None) -> None:
        if seed is not None:
            _other_randomness("a seed")
        self._methods = methods

    def __getattr__(self, name: str) -> Any:
        return _method(self._methods, name)


def through_a_cache(function: Callable[..., Any], *arguments: Any, **options: Any) -> Any:
    """A draw that a cache keeps is made only once."""
    fall = current().chance or _Fall([])
    before = fall.position, len(fall.uniforms)
    result = function(*arguments, **options)
    return result if before == (fall.position, len(fall.uniforms)) else _other_randomness("kept in a cache")


def _copying(original: Callable[..., Any], value: Any, *rest: Any) -> Any:
    return _other_randomness("a copy of a generator") if is_generator(value) else original(value, *rest)


for _original in (copy.copy, copy.deepcopy):
    stands_for(_original)(partial(_copying, _original))


def stand_in(function: Any, owner: object) -> Callable[..., Any] | None:
    """For everything that the random modules offer, and None for anything else."""
    name, module = getattr(function, "__name__", ""), str(getattr(function, "__module__", ""))
    if is_generator(owner):
        return _method(
            _PYTHON if isinstance(owner, random.Random) else _NUMPY if hasattr(owner, "integers") else _LEGACY, name
        )
    if module.startswith(("numpy.random", "secrets")) or module == "random":
        return partial(_Generator, _CONSTRUCTORS[name]) if name in _CONSTRUCTORS else _method({}, name)
    return None
