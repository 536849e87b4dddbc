"""What rewritten code calls."""

import operator
import sys
from collections.abc import Callable
from typing import Any

from ..model.user_code import is_numpy_module, user_line
from .lazy import chosen
from .lazy.bags import Bag, gather, reaches
from .lazy.chosen import Chosen, Lazy, choose, resolved, resolved_unless_numeric
from .lazy.indices import Table, look_up, ranks_held, store
from .library.type_tests import class_of, same_object, tells_numbers_apart
from .numbers.long_lists import RunLengthList
from .numbers.sizes import AllValues, AnyNumberOfReports
from .operators import Compared, apply, tolerance
from .runs import current, refuse, retrace
from .stand_ins import Disguised, calling

__all__ = ["Compared", "class_of"]  # imported for rewritten code, which looks its hooks up here by name

_DEEPEST_PATTERN = 8


def call(function: Any) -> Any:
    return current().callee(function)


def operate(name: str, left: Any, right: Any) -> Any:
    return apply(getattr(operator, name), left, right)


def added(value: Any) -> Any:
    """The right side of `record.total += ...`."""
    return value if current().untouched else tolerance(resolved_unless_numeric(value))


def passed(value: Any) -> Any:
    """`type` or `id`, on its way to code that will call it unseen."""
    return Disguised(value) if value is type or value is id else value


def same(left: Any, right: Any, wanted: bool) -> bool:
    return same_object(left, right) == wanted


def itself(value: Any) -> Any:
    """An operand of a chain such as `a is b is c`."""
    same_object(value, 0)  # this refuses a traced number
    return chosen.itself(value)


def joined(*parts: Any) -> Any:
    """A list display with a star in it. Each part is an iterable."""
    if any(isinstance(part, RunLengthList) for part in parts):
        return RunLengthList(run for part in parts for run in RunLengthList.of(part).runs)
    return [entry for part in parts for entry in part]


def unpacked(items: Any) -> Any:
    """A starred part, read at once, as Python does."""
    return items.copy() if isinstance(items, RunLengthList) else [*items]


def set_display(items: list[Any]) -> Any:
    return calling(set)(items)


def table(pairs: Any) -> Any:
    """A dict that is only ever subscripted."""
    return Table(pairs) if current().tracing else dict(pairs)


def caught() -> None:
    """At the start of a handler. An error that only a stand-in raises would lead it down a path of its own."""
    run, error = current(), sys.exception()
    run.observed.distinguishes_floats |= isinstance(error, AttributeError)  # that is one way to test a type
    from_numpy = (ArithmeticError, IndexError, ValueError) if run.observed.numpy else ()
    if isinstance(error, (TypeError, AttributeError, RecursionError, *from_numpy)):
        entered = run.observed.handlers_as_written if run.untouched else run.observed.handlers
        entered.add(f"{type(error).__name__} at {user_line(sys._getframe())}")


def matched(subject: Any, *classes: Any) -> Any:
    """The subject of a `match`, whose patterns test types unseen."""
    if current().untouched:
        return subject
    if any(map(tells_numbers_apart, classes)):
        refuse("it matches on the type of a number", "use isinstance")
    subject = resolved(subject)
    if reaches(subject, lambda part: isinstance(part, Bag), _DEEPEST_PATTERN):
        retrace()
    if reaches(subject, lambda part: isinstance(part, AnyNumberOfReports | AllValues | Lazy), _DEEPEST_PATTERN):
        refuse("it matches on something that the trace holds in another form", "use if statements")
    return subject


def comprehend(comprehension: Callable[[Any], Any], items: Any, lazy: bool, filters: bool, branches: bool) -> Any:
    if current().shortcuts and (branches or isinstance(items, Bag)):
        return gather(comprehension, items, lazy, filters)
    return comprehension(items)


def either(relation: str, left: Any, right: Any, then: Any, otherwise: Any) -> Any:
    """`then if left <relation> right else otherwise`, which needs no branch where it only asks for an agent's rank."""
    if relation not in ("in", "not in"):
        if isinstance(left, Chosen) and left._numeric() and type(right) in (int, float):
            return left._map(lambda value: then if operate(relation, value, right) else otherwise)
        return then if operate(relation, left, right) else otherwise
    inside, outside = (then, otherwise) if relation == "in" else (otherwise, then)
    if type(left) is int and (ranked := ranks_held(right, left)):
        picker, ranks = ranked
        return choose(picker, [inside if rank in ranks else outside for rank in range(len(picker.order.keys))])
    return inside if left in right else outside


class _Indexed:
    """A list, a tuple or a dict."""

    def __init__(self, container: Any) -> None:
        self._container = container

    def __getitem__(self, index: Any) -> Any:
        return look_up(self._container, index) if isinstance(index, Chosen) else self._container[index]

    def __setitem__(self, index: Any, value: Any) -> None:
        by_rank = isinstance(index, Chosen) and type(self._container) is not tuple
        if not (by_rank and store(self._container, index, value)):
            self._container[index] = value

    def __delitem__(self, index: Any) -> None:
        del self._container[index]


class _IndexedByNumpy(_Indexed):
    """One of numpy's own objects, such as a global array."""

    def __getitem__(self, index: Any) -> Any:
        from .arrays.dispatch import entries_at  # numpy is slow to load

        return entries_at(self._container, index)

    def __setitem__(self, index: Any, value: Any) -> None:
        self._container[index] = value


def indexed(container: Any) -> Any:
    """The container of a subscript, whose index may be the entry of a sorted list."""
    if type(container) in (list, tuple, dict):
        return _Indexed(container) if current().tracing else container
    from_numpy = is_numpy_module(type(container).__module__)
    return _IndexedByNumpy(container) if from_numpy and not current().untouched else container
