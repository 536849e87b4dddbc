"""Comparisons that are used as values. Where numpy would have made one, the run is repeated with its truth values."""

import operator
import sys
from collections.abc import Callable
from functools import partial
from typing import Any

from ..chosen import Lazy
from ..kinds import FRACTION
from ..positions import Position
from ..runs import current
from .table import stands_for


def may_be_numpys(operand: Any) -> bool:
    """Whether the untouched function may hold it as one of numpy's numbers."""
    run, kind = current(), type(operand)
    if hasattr(kind, "is_a_draw"):
        return bool(operand.is_numpys)
    if kind.__module__ == "numpy" or run.untouched:
        return kind.__module__ == "numpy"
    if issubclass(kind, Position):
        return bool(operand.kinds != FRACTION)
    return kind is float or (kind is int and run.has_numpy_ints) or issubclass(kind, Lazy)


def compared(operand: Any) -> Any:
    current().suspects += may_be_numpys(operand)
    return operand


def counted(total: Any) -> Any:
    """What `sum` gave. Over numpy's truth values it is one of numpy's ints."""
    current().has_numpy_ints |= type(total) is int and current().habits.numpy
    return total


def suspects() -> int:
    return current().suspects


def kept(suspects_before: int, truth: Any) -> Any:
    if type(truth) is bool and (run := current()).habits.numpy and run.suspects > suspects_before:
        run.kept_a_truth = True
        return sys.modules["numpy"].bool_(truth) if run.numpy_truths else truth
    return truth


def _relate(relation: Callable[[Any, Any], Any], left: Any, right: Any) -> Any:
    return kept(suspects(), relation(compared(left), compared(right)))


for _relation in (operator.lt, operator.le, operator.gt, operator.ge, operator.eq, operator.ne):
    stands_for(_relation)(partial(_relate, _relation))
