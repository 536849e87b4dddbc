"""Holds the state of a run, which is one call of user code, and the ways to end a run early."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field
from enum import Enum
from typing import Any, NoReturn

from ..model.errors import Undecided
from ..model.evaluation import Precision
from ..symbolic.paths import Untraceable, stop
from ..symbolic.terms import Term
from .input_types import InputTypes

FAILURES = (Exception, SystemExit, KeyboardInterrupt, GeneratorExit)  # what user code can raise


class Mode(Enum):
    """The three ways to run a user's function."""

    TRACE = "on symbolic numbers, with stand-ins"
    EXACT = "on exact numbers, with stand-ins"
    UNTOUCHED = "as written, on Python's own numbers. Only its random draws are replaced, to enumerate them"


@dataclass
class Observations:
    """A record of what a function has been seen to do in any of its runs. A result's remarks come from it."""

    floats: bool = False  # a float met a position
    inexact_constant: bool = False  # such as √2
    rounds: bool = False  # what it returned may have been rounded
    tolerance: str = ""  # the first tiny constant that it added or compared, and where
    numpy: bool = False
    draws: bool = False
    draws_uniformly: bool = False
    distinguishes_floats: bool = False  # it asked for a type, and the answer for a fraction is not that for a float
    distinguishes_ints: bool = False
    distinguishes_sequences: bool = False  # it asked whether a report is a sequence
    distinguishes_arrays: bool = False  # it asked whether the reports are an array
    impurity: str = ""  # why it is no function of the reports alone, if it is not
    cached: set[tuple[str, str]] = field(default_factory=set)  # the file and name of each function behind a cache
    # The handlers that it entered for an error of types, with stand-ins and without.
    handlers: set[str] = field(default_factory=set)
    handlers_as_written: set[str] = field(default_factory=set)


@dataclass
class Run:
    """The state of one call of user code that is under way."""

    mode: Mode
    observed: Observations
    callee: Callable[[Any], Any]  # what to call in place of a function
    input_types: InputTypes = field(default_factory=InputTypes)
    reports: Any = None  # the very list that the function was given
    draw_sequence: Any = None  # the results of its random draws this time

    # Of an exact run.
    precision: Precision = Precision.EXACT
    close_call: bool = False  # floats may have decided one of its tests the other way
    stopped: BaseException | None = None  # what ended it, which is raised again if the function catches it

    # Of a trace.
    agents: tuple[Term, ...] = ()  # the reports, where it has them in agent order
    shortcuts: bool = False  # it may hold a list in another order than Python's, until `retrace` is called
    unordered_depth: int = 0  # how many comprehensions are being evaluated on sorted items
    records: dict[int, tuple[Any, Any]] = field(default_factory=dict)  # each rebuilt tuple, with what it stands for
    chain: str = ""  # for a symbolic m: which part of an `outward` call is traced, and "done" after it
    sequences: Any = None  # where an adversary is traced for all sizes: what `[v] * size` makes

    @property
    def tracing(self) -> bool:
        return self.mode is Mode.TRACE

    @property
    def untouched(self) -> bool:
        return self.mode is Mode.UNTOUCHED


_runs: list[Run] = []  # an axiom's run calls the mechanism, so they nest


def current() -> Run:
    """Return the innermost run that is under way. Outside any run, return a blank one that nobody reads."""
    return _runs[-1] if _runs else Run(Mode.EXACT, Observations(), lambda function: function)


@contextmanager
def running(run: Run) -> Iterator[Run]:
    """Make this the current run for the length of a `with` block."""
    _runs.append(run)
    try:
        yield run
    finally:
        _runs.pop()
        if run.stopped is not None:
            raise run.stopped


def _end_the_run(cause: BaseException) -> NoReturn:
    """Raise `cause`, and see to it that the run ends with it even if the function catches it."""
    if (run := current()).tracing:
        stop(cause)
    run.stopped = run.stopped or cause
    raise cause


def refuse(cause: str, advice: str) -> NoReturn:
    """End the run because the function does something that is not modelled exactly. It can then only run untouched."""
    _end_the_run(Untraceable(cause, advice))


def refusal(cause: str, advice: str) -> Callable[..., NoReturn]:
    """Return a method that calls `refuse`, whatever its arguments."""

    def method(*_: object, **__: object) -> NoReturn:
        refuse(cause, advice)

    return method


class Retrace(BaseException):
    """The signal that a shortcut does not apply after all, so that the trace must start again without any."""


def retrace(*_: object, **__: object) -> NoReturn:
    """End the trace with `Retrace`. It takes any arguments, so that it can serve as a method."""
    stop(Retrace())


class Impure(BaseException):
    """The error for a function that depends on more than its arguments.

    It is not an `Exception`, so that the function's own handlers let it through.
    """


def impure(cause: str) -> NoReturn:
    """Record why the function depends on more than its arguments, and end the run with `Impure`."""
    observed = current().observed
    observed.impurity = observed.impurity or cause
    _end_the_run(Impure(cause))


def not_a_function(name: str, cause: str) -> Undecided:
    """Return the error that tells the user that a function depends on more than the reports."""
    return Undecided(
        f"{name} is not a function of the reports alone: {cause}. Keep no state, and return a Lottery or draw with "
        "random.choice, choices, randrange or random() < p"
    )
