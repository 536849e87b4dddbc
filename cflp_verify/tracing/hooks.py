"""What rewritten code calls. Outside a trace, only `call` and the type tests do anything."""

import operator
import re
import sys
import traceback
from collections.abc import Callable
from types import FunctionType
from typing import Any

from ..symbolic.orders import AtRank, RankOf
from ..symbolic.paths import give_up
from . import chosen
from .bags import Bag, gather, reaches
from .chosen import Chosen, Lazy, choose, resolved
from .indices import Table, look_up, store
from .kinds import INT
from .library import stand_in
from .library.scalars import as_numpys
from .library.truths import compared, counted, kept, suspects
from .library.type_tests import StandIn, class_of, same_object, tells_kinds
from .long_lists import Runs
from .placeholders import ChosenSet
from .positions import Position
from .printing import only_displayed
from .rewriting import is_rewritten
from .runs import current, retrace
from .symbolic_sizes import AllValues, AnyNumberOfReports

__all__ = [
    "as_numpys",
    "call",
    "caught",
    "class_of",
    "compared",
    "comprehend",
    "counted",
    "either",
    "indexed",
    "itself",
    "joined",
    "kept",
    "laid_flat",
    "matched",
    "passed",
    "printable",
    "same",
    "suspects",
    "table",
    "unpacked",
]

_NAMES_A_STAND_IN = re.compile(
    r"\b(Chosen|Computed|\w*Bag|Stream|Mask|_Uniform|Size|AnyNumber\w+|AllValues|\w+Real(?!' object is not iterable))\b"
)
_DEEPEST_PATTERN = 8
_RELATIONS: dict[str, Callable[[Any, Any], Any]] = {
    "Lt": operator.lt,
    "LtE": operator.le,
    "Gt": operator.gt,
    "GtE": operator.ge,
    "Eq": operator.eq,
    "NotEq": operator.ne,
    "In": lambda a, b: a in b,
    "NotIn": lambda a, b: a not in b,
}


def call(function: Any) -> Any:
    if type(function) is FunctionType and not is_rewritten(function.__code__):
        current().adopt(function)
    return stand_in(function)


def passed(value: Any) -> Any:
    """`type` or `id`, on its way to code that will call it unseen."""
    return StandIn(value, stand_in(value)) if value is type or value is id else value


def same(left: Any, right: Any, wanted: bool) -> bool:
    return same_object(left, right) == wanted


def itself(value: Any) -> Any:
    """An operand of a chain such as `a is b is c`."""
    same_object(value, 0)
    return chosen.itself(value)


def joined(*parts: Any) -> Any:
    """A list display with a star in it. Each part is an iterable."""
    if any(isinstance(part, Runs) for part in parts):
        return Runs(run for part in parts for run in Runs.of(part).runs)
    return [entry for part in parts for entry in part]


def unpacked(items: Any) -> Any:
    """A starred part, read at once, as Python does."""
    return items.copy() if isinstance(items, Runs) else [*items]


def table(pairs: Any) -> Any:
    """A dict that is only ever subscripted."""
    return Table(pairs) if current().tracing else dict(pairs)


def laid_flat(array: Any) -> Any:
    """The owner of `.flat`, through which a number is stored as it is."""
    if hasattr(type(array), "holds_positions"):
        array.require_no_ints()
    return array


def printable(values: Any) -> Any:
    """The right side of `"%.3f" % ...`, which needs real numbers. A trace shows 0 for each."""

    def real(position: Position) -> Any:
        number = 0 if current().tracing else position._value
        return int(number) if position.kinds == INT else float(number)

    if not only_displayed(sys._getframe(1)):
        return values
    parts = values if type(values) is tuple else (values,)
    shown = tuple(real(each) if isinstance(each, Position) else each for each in parts)
    return shown if type(values) is tuple else shown[0]


def caught() -> None:
    """At the start of a handler. An error that only a stand-in raises would lead it down a path of its own."""
    run, error = current(), sys.exception()
    if isinstance(error, ZeroDivisionError) and run.habits.numpy:
        give_up("it catches a division by zero, which numpy may not raise", "test the divisor first")
    suspects = (TypeError, AttributeError, RecursionError, *((IndexError, ValueError) if run.habits.numpy else ()))
    if run.tracing and error and isinstance(error, suspects):
        frames = [frame for frame, _ in traceback.walk_tb(error.__traceback__)]
        if not all(is_rewritten(frame.f_code) for frame in frames) or _NAMES_A_STAND_IN.search(str(error)):
            give_up(f"it catches {type(error).__name__}, which the trace itself may have caused", "drop the handler")


def matched(subject: Any, *classes: Any) -> Any:
    """The subject of a `match`, whose patterns test types unseen."""
    numpys = "numpy" in sys.modules and any(
        issubclass(each, sys.modules["numpy"].number) for each in classes if isinstance(each, type)
    )
    if numpys or (any(map(tells_kinds, classes)) and current().tracing):
        give_up("it matches on the type of a number", "use isinstance")
    subject = resolved(subject)
    if reaches(subject, lambda part: isinstance(part, Bag), _DEEPEST_PATTERN):
        retrace()
    if reaches(subject, lambda part: isinstance(part, AnyNumberOfReports | AllValues | Lazy), _DEEPEST_PATTERN):
        give_up("it matches on something that the trace holds in another form", "use if statements")
    return subject


def comprehend(comprehension: Callable[[Any], Any], items: Any, lazy: bool, filters: bool, branches: bool) -> Any:
    if current().shortcuts and (branches or isinstance(items, Bag)):
        return gather(comprehension, items, lazy, filters)
    return comprehension(items)


def either(relation: str, left: Any, right: Any, then: Any, otherwise: Any) -> Any:
    """`then if left <relation> right else otherwise`, which needs no branch where it only asks for an agent's rank."""
    holds = _RELATIONS[relation]
    if isinstance(left, Chosen) and left._numeric() and type(right) in (int, float):
        return left._map(lambda value: then if holds(value, right) else otherwise)
    if relation in ("In", "NotIn") and type(left) is int and (ranked := _ranks_held(right, left)):
        picker, ranks = ranked
        inside = (then, otherwise) if relation == "In" else (otherwise, then)
        return choose(picker, [inside[rank not in ranks] for rank in range(len(picker.order.keys))])
    return then if holds(left, right) else otherwise


def _ranks_held(entries: Any, index: int) -> tuple[RankOf, set[int]] | None:
    """For part of a list of sorted indices: whose rank says whether `index` is in it, and which ranks it holds."""
    entries = entries._members if type(entries) is ChosenSet and entries._real is None else entries
    if not (type(entries) in (list, tuple) or hasattr(type(entries), "holds_positions")) or not len(entries):
        return None
    if not all(isinstance(each, Chosen) and isinstance(each._picker, AtRank) and each._numeric() for each in entries):
        return None
    order, indices = entries[0]._picker.order, list(entries[0]._values)
    if indices.count(index) != 1 or any(e._picker.order is not order or list(e._values) != indices for e in entries):
        return None
    return RankOf(order, indices.index(index)), {each._picker.rank for each in entries}


class _Indexed:
    def __init__(self, container: Any) -> None:
        self._container = container

    def __getitem__(self, index: Any) -> Any:
        container = self._container
        if type(container) not in (list, tuple, dict):
            from .library.arrays import read_entries

            return read_entries(container, index)
        return look_up(container, index) if isinstance(index, Chosen) else container[index]

    def __setitem__(self, index: Any, value: Any) -> None:
        if type(self._container) not in (list, tuple, dict):
            from .library.arrays import as_index

            self._container[as_index(index)] = value
        elif not (
            isinstance(index, Chosen) and type(self._container) is not tuple and store(self._container, index, value)
        ):
            self._container[index] = value

    def __delitem__(self, index: Any) -> None:
        del self._container[index]


def indexed(container: Any) -> Any:
    """The container of a subscript, whose index may be the entry of a sorted list."""
    plain = type(container) in (list, tuple, dict) or type(container).__name__ == "ndarray"
    return _Indexed(container) if plain and current().tracing else container
