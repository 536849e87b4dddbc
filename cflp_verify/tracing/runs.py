"""The one place that holds the state of a run: a call of user code that is under way."""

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
    TRACE = "on symbolic numbers, with stand-ins"
    EXACT = "on exact numbers, with stand-ins"
    UNTOUCHED = "as written, on Python's own numbers. Only its random draws are replaced, to enumerate them"


@dataclass
class Observations:
    """What a function has been seen to do, in any of its runs. A result's remarks come from this."""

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
    impurity: str = ""
    cached: set[tuple[str, str]] = field(default_factory=set)  # the file and name of each function behind a cache
    # The handlers that it entered for an error of types, with stand-ins and without.
    handlers: set[str] = field(default_factory=set)
    handlers_as_written: set[str] = field(default_factory=set)


@dataclass
class Run:
    """One call of user code."""

    mode: Mode
    observed: Observations
    callee: Callable[[Any], Any]  # what to call in place of a function
    input_types: InputTypes = field(default_factory=InputTypes)
    reports: Any = None  # the very list that the function was given
    draw_sequence: Any = None  # the results of its random draws this time

    # Of an exact run.
    precision: Precision = Precision.EXACT
    close_call: bool = False  # floats may have decided one of its tests the other way
    stopped: BaseException | None = None

    # Of a trace.
    agents: tuple[Term, ...] = ()  # the reports, where it has them in agent order
    shortcuts: bool = False  # it may try bags
    gathering: int = 0  # how many comprehensions are being tried as bags
    records: dict[int, tuple[Any, Any]] = field(default_factory=dict)  # each rebuilt tuple, with what it stands for
    chain: str = ""  # where m is a name: which part of an `outward` call is traced, and "done" after it
    sequences: Any = None  # where an adversary is traced for all sizes: what `[v] * size` makes

    @property
    def tracing(self) -> bool:
        return self.mode is Mode.TRACE

    @property
    def untouched(self) -> bool:
        return self.mode is Mode.UNTOUCHED


_runs: list[Run] = []  # an axiom's run calls the mechanism, so they nest


def current() -> Run:
    """Outside any run, a blank one that nobody reads."""
    return _runs[-1] if _runs else Run(Mode.EXACT, Observations(), lambda function: function)


@contextmanager
def running(run: Run) -> Iterator[Run]:
    _runs.append(run)
    try:
        yield run
    finally:
        _runs.pop()
        if run.stopped is not None:
            raise run.stopped


def _end_the_run(cause: BaseException) -> NoReturn:
    """Even if the function catches it."""
    if (run := current()).tracing:
        stop(cause)
    run.stopped = run.stopped or cause
    raise cause


def refuse(cause: str, advice: str) -> NoReturn:
    """The function does something that is not modelled exactly. From then on it can only be run as written."""
    _end_the_run(Untraceable(cause, advice))


def refusal(cause: str, advice: str) -> Callable[..., NoReturn]:
    """A method that refuses."""

    def method(*_: object, **__: object) -> NoReturn:
        refuse(cause, advice)

    return method


class Retrace(BaseException):
    """A shortcut does not apply after all. The trace starts again without any."""


def retrace(*_: object, **__: object) -> NoReturn:
    stop(Retrace())


class Impure(BaseException):
    """The function is no function of the reports alone. Not an `Exception`, so that handlers let it through."""


def impure(cause: str) -> NoReturn:
    observed = current().observed
    observed.impurity = observed.impurity or cause
    _end_the_run(Impure(cause))


def not_a_function(name: str, cause: str) -> Undecided:
    return Undecided(
        f"{name} is not a function of the reports alone: {cause}. Keep no state, and return a Lottery or draw with "
        "random.choice, choices, randrange or random() < p"
    )
