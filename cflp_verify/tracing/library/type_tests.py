"""Questions about types and identity, answered as the untouched function would hear them."""

import numbers
import operator
import sys
from collections.abc import Callable
from typing import Any

from ...symbolic.paths import give_up
from ..bags import Bag
from ..chosen import Chosen, Lazy, itself, resolved
from ..kinds import FLOAT, FRACTION, INT, examples
from ..long_lists import LongList
from ..positions import Position
from ..runs import current, retrace
from ..symbolic_sizes import AllValues, AnyNumberOfReports, Size
from .chains import Opaque
from .table import stands_for


class StandIn:
    """A stand-in under the original's name. It passes for the original, which other code may still hold."""

    def __init__(self, original: Any, replacement: Callable[..., Any]) -> None:
        self.original, self._replacement = original, replacement

    def __call__(self, *arguments: Any, **options: Any) -> Any:
        return self._replacement(*map(original, arguments), **{key: original(each) for key, each in options.items()})

    def __eq__(self, other: object) -> bool:
        return self.original is original(other)

    def __hash__(self) -> int:
        return hash(self.original)

    def __repr__(self) -> str:
        return repr(self.original)

    def __getattr__(self, name: str) -> Any:
        return getattr(self.original, name)

    def __or__(self, other: Any) -> Any:
        return self.original | original(other)

    __ror__ = __or__

    def __instancecheck__(self, value: object) -> bool:
        return bool(_isinstance(value, self.original))


def original(value: Any) -> Any:
    return value.original if type(value) is StandIn else value


def _depends_on_numpy(question: Callable[[Any], Any]) -> bool:
    return bool(question(0) != question(sys.modules["numpy"].int64(0)))


def _ask(value: Any, question: Callable[[Any], Any]) -> Any:
    run = current()
    if value is run.reports and type(value) is list and "numpy" in sys.modules:
        run.habits.tells_arrays |= question(sys.modules["numpy"].empty(0)) not in (question([]), question(object()))
    if hasattr(type(value), "is_a_draw"):
        return question(0.0)
    if isinstance(value, Position):
        whole, fraction, real = (question(next(examples(kind))) for kind in (INT, FRACTION, FLOAT))
        run.habits.tells_floats |= fraction != real
        run.habits.tells_ints |= whole != real
        first, *others = map(question, examples(value.kinds, run.habits.numpy))
        if run.tracing and any(other != first for other in others):
            give_up("it tests a type that min, max, sorted or numpy may have changed", "drop the test")
        return first
    may_be_numpys = (isinstance(value, Lazy) and value._numeric()) or (type(value) is int and run.has_numpy_ints)
    if run.habits.numpy and may_be_numpys and _depends_on_numpy(question):
        give_up("it tests a type that numpy may have changed", "drop the test")
    if run.habits.numpy and type(value) is float and question(value) != question(sys.modules["numpy"].float64(value)):
        give_up("it tests a type that numpy may have changed", "drop the test")
    if isinstance(value, Chosen) and len(answers := {_ask(each, question) for each in value._values}) == 1:
        return answers.pop()
    if isinstance(value, Lazy):
        return _ask(resolved(value), question)
    if isinstance(value, Bag):
        retrace()
    if isinstance(value, Opaque | LongList) or (isinstance(value, AnyNumberOfReports) and run.habits.numpy):
        give_up("it tests the type of a list whose length is not fixed", "drop the test")
    if hasattr(type(value), "holds_positions"):
        return question(value.unwrapped())
    return question(
        value.example if isinstance(value, Size) else [] if isinstance(value, AnyNumberOfReports | AllValues) else value
    )


@stands_for(isinstance)
def _isinstance(value: Any, classes: Any) -> Any:
    return _ask(value, lambda example: isinstance(example, _originals(classes)))


def _originals(classes: Any) -> Any:
    return tuple(map(_originals, classes)) if type(classes) is tuple else original(classes)


@stands_for(hasattr)
def _hasattr(value: Any, name: str) -> Any:
    return _ask(value, lambda example: hasattr(example, name))


@stands_for(getattr)
def _getattr(value: Any, name: str, *default: Any) -> Any:
    if name == "__class__":
        return class_of(value)
    return default[0] if default and not _hasattr(value, name) else getattr(value, name, *default)


def class_of(value: Any) -> Any:
    return _ask(value, lambda example: example.__class__)


@stands_for(type)
def _type(*arguments: Any, **options: Any) -> Any:
    return _ask(arguments[0], type) if len(arguments) == 1 else type(*arguments, **options)


@stands_for(issubclass)
def _issubclass(kind: Any, classes: Any) -> bool:
    return issubclass(original(kind), _originals(classes))


def tells_kinds(kind: Any) -> bool:
    return any(isinstance(example, kind) for example in examples(INT | FRACTION | FLOAT))


@stands_for(operator.is_)
def same_object(left: Any, right: Any) -> bool:
    left, right = (original(resolved(each)) for each in (left, right))
    if isinstance(left, tuple) and isinstance(right, tuple):
        left, right = itself(left), itself(right)
    both = (left, right)
    # Which of several equal numbers `min` returns is lost in a term.
    symbolic = current().tracing and any(isinstance(each, Position | Size) for each in both)
    if symbolic and all(isinstance(each, numbers.Number | Size) and not isinstance(each, bool) for each in both):
        give_up("it tests identity with `is`", "compare with ==")
    return left is right


@stands_for(operator.is_not)
def _is_not(left: Any, right: Any) -> bool:
    return not same_object(left, right)


@stands_for(id)
def _id(value: Any) -> int:
    if current().tracing:
        give_up("it calls id", "compare with ==")
    return id(value)
