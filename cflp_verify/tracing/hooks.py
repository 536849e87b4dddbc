"""The functions that rewritten code calls in place of Python's own calls, operators and other syntax.

`source.rewriting` inserts calls of these hooks by name. On plain values each does what the replaced syntax does.
"""

import operator
import sys
from collections.abc import Callable
from typing import Any

from ..model.user_code import is_numpy_module, user_line
from .lazy.indices import SubscriptOnlyDict, look_up, ranks_held, store
from .lazy.unordered import UnorderedList, apply_unordered, refers_to
from .lazy.values import LazyChoice, LazyValue, choose, original_object, resolved, resolved_unless_numeric
from .library.type_tests import class_of, same_object, tells_numbers_apart
from .numbers.long_lists import RunLengthList
from .numbers.sizes import AllValues, AnyNumberOfReports
from .operators import ComparisonOperand, apply, tolerance
from .runs import current, refuse, retrace
from .stand_ins import StandInProxy, calling

__all__ = ["ComparisonOperand", "class_of"]  # imported for rewritten code, which looks its hooks up here by name

_DEEPEST_PATTERN = 8


def call(function: Any) -> Any:
    """Return what to call in place of `function`."""
    return current().callee(function)


def operate(name: str, left: Any, right: Any) -> Any:
    """Apply the binary operator that has this name in the `operator` module."""
    return apply(getattr(operator, name), left, right)


def augmented_operand(value: Any) -> Any:
    """Prepare the right side of an assignment such as `record.total += value`."""
    return value if current().untouched else tolerance(resolved_unless_numeric(value))


def proxy_if_reflective(value: Any) -> Any:
    """Wrap `type` or `id` in a proxy, since it may be on its way to code that is not rewritten."""
    return StandInProxy(value) if value is type or value is id else value


def identity_test(left: Any, right: Any, wanted: bool) -> bool:
    """Evaluate `left is right` if `wanted`, and `left is not right` otherwise."""
    return same_object(left, right) == wanted


def identity_operand(value: Any) -> Any:
    """Return the object that an operand of a chain such as `a is b is c` stands for."""
    same_object(value, 0)  # this refuses a traced number
    return original_object(value)


def list_display(*parts: Any) -> Any:
    """Build a list such as `[a, *b]`. Each part is an iterable."""
    if any(isinstance(part, RunLengthList) for part in parts):
        return RunLengthList(run for part in parts for run in RunLengthList.of(part).runs)
    return [entry for part in parts for entry in part]


def starred_items(items: Any) -> Any:
    """Read a starred part of a list at once, as Python does."""
    return items.copy() if isinstance(items, RunLengthList) else [*items]


def set_display(items: list[Any]) -> Any:
    """Build a set such as `{a, b}`."""
    return calling(set)(items)


def subscript_only_dict(pairs: Any) -> Any:
    """Build a dict that the function only ever subscripts."""
    return SubscriptOnlyDict(pairs) if current().tracing else dict(pairs)


def enter_handler() -> None:
    """Record that an `except` block was entered, if a stand-in may have raised the error.

    An error that only a stand-in raises would lead the trace down a path that the real function never takes.
    """
    run, error = current(), sys.exception()
    run.observed.distinguishes_floats |= isinstance(error, AttributeError)  # that is one way to test a type
    from_numpy = (ArithmeticError, IndexError, ValueError) if run.observed.numpy else ()
    if isinstance(error, (TypeError, AttributeError, RecursionError, *from_numpy)):
        entered = run.observed.handlers_as_written if run.untouched else run.observed.handlers
        entered.add(f"{type(error).__name__} at {user_line(sys._getframe())}")


def match_subject(subject: Any, *classes: Any) -> Any:
    """Return the subject of a `match`. Refuse where its patterns, which have no hook, would misjudge a type."""
    if current().untouched:
        return subject
    if any(map(tells_numbers_apart, classes)):
        refuse("it matches on the type of a number", "use isinstance")
    subject = resolved(subject)
    if refers_to(subject, lambda part: isinstance(part, UnorderedList), _DEEPEST_PATTERN):
        retrace()
    if refers_to(subject, lambda part: isinstance(part, AnyNumberOfReports | AllValues | LazyValue), _DEEPEST_PATTERN):
        refuse("it matches on something that the trace holds in another form", "use if statements")
    return subject


def evaluate_comprehension(
    comprehension: Callable[[Any], Any], items: Any, lazy: bool, filters: bool, branches: bool
) -> Any:
    """Apply a comprehension to `items`, on the sorted items if that may save paths.

    `lazy` says that it is a generator expression, `filters` that it may not give exactly one result for each item, and
    `branches` that it filters or compares.
    """
    if current().shortcuts and (branches or isinstance(items, UnorderedList)):
        return apply_unordered(comprehension, items, lazy, filters)
    return comprehension(items)


def conditional(relation: str, left: Any, right: Any, then: Any, otherwise: Any) -> Any:
    """Evaluate `then if left <relation> right else otherwise`, with no branch if it only asks for an agent's rank."""
    if relation not in ("in", "not in"):
        if isinstance(left, LazyChoice) and left._is_numeric() and type(right) in (int, float):
            return left._map(lambda value: then if operate(relation, value, right) else otherwise)
        return then if operate(relation, left, right) else otherwise
    inside, outside = (then, otherwise) if relation == "in" else (otherwise, then)
    if type(left) is int and (ranked := ranks_held(right, left)):
        picker, ranks = ranked
        return choose(picker, [inside if rank in ranks else outside for rank in range(len(picker.order.keys))])
    return inside if left in right else outside


class _Subscripted:
    """A wrapper of a list, a tuple or a dict that can be subscripted by a `LazyChoice` without branching."""

    def __init__(self, container: Any) -> None:
        self._container = container

    def __getitem__(self, index: Any) -> Any:
        return look_up(self._container, index) if isinstance(index, LazyChoice) else self._container[index]

    def __setitem__(self, index: Any, value: Any) -> None:
        by_rank = isinstance(index, LazyChoice) and type(self._container) is not tuple
        if not (by_rank and store(self._container, index, value)):
            self._container[index] = value

    def __delitem__(self, index: Any) -> None:
        del self._container[index]


class _SubscriptedNumpy(_Subscripted):
    """A wrapper of one of numpy's own objects, such as a global array, that accepts traced indices."""

    def __getitem__(self, index: Any) -> Any:
        from .arrays.dispatch import entries_at  # numpy is slow to load

        return entries_at(self._container, index)

    def __setitem__(self, index: Any, value: Any) -> None:
        self._container[index] = value


def subscripted(container: Any) -> Any:
    """Return the container of a subscript, wrapped so that its index may be an entry of a sorted list."""
    if type(container) in (list, tuple, dict):
        return _Subscripted(container) if current().tracing else container
    from_numpy = is_numpy_module(type(container).__module__)
    return _SubscriptedNumpy(container) if from_numpy and not current().untouched else container
