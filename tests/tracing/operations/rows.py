"""What a row of the table holds."""

import bisect
import copy
import dataclasses
import heapq
import math
import operator
import statistics
from collections.abc import Callable
from dataclasses import dataclass
from fractions import Fraction
from functools import partial

import numpy as np

from cflp_verify import outward, read_numbers

_MODULES = (bisect, copy, dataclasses, heapq, math, operator, statistics)
_NAMES = {each.__name__: each for each in (*_MODULES, Fraction, outward, read_numbers)} | {"np": np}


@dataclass(frozen=True)
class Example:
    """A function of the reports. It may return numbers, arrays, text and types, nested in lists and tuples.

    All of that is compared, and so is the type of each part, the dtype and shape of each array, and any error.
    """

    function: Callable
    n: int = 3
    typed: bool = True  # not where the type depends on the reports, as in `max(v, 0)`: a trace refuses to tell that
    meant: Callable | None = None  # what to compare with, where floats round and exact arithmetic does not
    also_sorted: bool = False  # it is traced with reports="sorted" too
    opaque: bool = False
    refused: bool = False
    numpy: str = "1.26.0"  # the first version that runs it


untyped = partial(Example, typed=False)
of_four = partial(Example, n=4, typed=False)
also_sorted = partial(Example, also_sorted=True)
opaque = partial(Example, opaque=True)
refused = partial(Example, refused=True)


@dataclass(frozen=True)
class Row:
    name: str
    remark: str
    examples: tuple[Example, ...]


@dataclass(frozen=True)
class Group:
    title: str
    introduction: str
    rows: list[Row]
    numbers: tuple[type, ...] = (float,)  # the types of report that its examples are given
    also_sorted: bool = False
    draws: bool = False


def _example(written):
    return written if isinstance(written, Example) else Example(written)


def row(name, *examples, remark=""):
    return Row(name, remark, tuple(map(_example, examples)))


def alike(names, *examples, remark=""):
    """A row for each of these functions. An example takes the function, and then the reports."""

    def bound(example, name):
        return dataclasses.replace(example, function=partial(example.function, function_named(name)))

    return [row(name, *(bound(_example(each), name) for each in examples), remark=remark) for name in names.split()]


def function_named(name):
    """None for a name that is no function's, such as `a.sum` or `v + w`."""
    if not all(part.isidentifier() for part in name.split(".")):
        return None
    try:
        return eval(name, dict(_NAMES))
    except NameError:
        return None
