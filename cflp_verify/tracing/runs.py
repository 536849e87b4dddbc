"""The call of user code that is under way, and what it has shown."""

import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field
from fractions import Fraction
from typing import Any, NoReturn

from ..model.errors import Undecided
from ..model.evaluation import Precision
from ..symbolic.paths import stop
from ..symbolic.terms import Term


@dataclass
class Habits:
    """What a function has been seen to do, in any of its runs."""

    floats: bool = False  # a float met a position
    inexact_constant: bool = False
    numpy: bool = False
    samples: bool = False
    draws_uniformly: bool = False
    tells_floats: bool = False  # it asked for a type, and the answer for a fraction is not that for a float
    tells_ints: bool = False
    wants_floats: bool = False  # on fractions, it depends on a dtype that is not known
    tells_arrays: bool = False  # it asked whether the reports are an array
    impurity: str = ""
    cached: set[tuple[str, str]] = field(default_factory=set)  # the file and name of each function behind a cache


@dataclass
class Run:
    """`agents` are the reports, where a trace has them in agent order. `shortcuts` lets it try `bags`."""

    habits: Habits
    adopt: Callable[[Any], None]
    tracing: bool = False
    agents: tuple[Term, ...] = ()
    shortcuts: bool = False
    precision: Precision = Precision.EXACT
    gathering: int = 0
    kept_a_truth: bool = False  # a comparison that numpy may have made was used as a value
    numpy_truths: bool = False
    suspects: int = 0  # operands of comparisons that may have been numpy's numbers
    has_numpy_ints: bool = False
    has_objects: bool = False  # numpy was given a fraction, so an array that looks like floats may be of objects
    has_short_ints: bool = False  # such as numpy's int32, which overflow
    rounds: bool = False  # it made an int of a position, in a trace
    mixes_numbers: bool = False  # a term may stand for one of numpy's numbers or one of Python's
    untouched: Callable[[Fraction], Any] | None = None  # in a run on real numbers: how it gets its parameters
    reports: Any = None  # the very list that the function was given
    chance: Any = None
    chain: str = ""  # where m is a name: which part of an `outward` call is traced
    went_outward: bool = False
    sequences: Any = None  # where an adversary is traced for all sizes: what `[v] * size` makes
    records: dict[int, tuple[Any, Any]] = field(default_factory=dict)  # each rebuilt tuple, with what it stands for
    thread: int = field(default_factory=threading.get_ident)

    def lose(self, precision: Precision) -> None:
        self.precision = max(self.precision, precision)


_runs: list[Run] = []


def is_running() -> bool:
    return bool(_runs) and _runs[-1].thread == threading.get_ident()


def current() -> Run:
    """Outside any run, a blank one that nobody reads."""
    return _runs[-1] if _runs else Run(Habits(), lambda _: None)


@contextmanager
def running(run: Run) -> Iterator[Run]:
    _runs.append(run)
    try:
        yield run
    finally:
        _runs.pop()


NUMPY_TRUTHS = "it computes with a truth value that may be numpy's, for which True + True is True"


class Retrace(BaseException):
    """A shortcut does not apply after all. The trace starts again without any."""


def retrace(*_: object) -> NoReturn:
    stop(Retrace())


class Impure(BaseException):
    """The function is no function of the reports alone. Not an `Exception`, so that handlers let it through."""


def impure(cause: str) -> NoReturn:
    habits = current().habits
    habits.impurity = habits.impurity or cause
    stop(Impure(cause))


def not_a_function(name: str, cause: str) -> Undecided:
    return Undecided(
        f"{name} is not a function of the reports alone: {cause}. Keep no state, and return a Lottery or draw with "
        "random.choice, choices, randrange or random() < p"
    )
