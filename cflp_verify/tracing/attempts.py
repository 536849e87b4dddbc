"""One run of a mechanism, in its present reading."""

from collections.abc import Sequence
from fractions import Fraction
from itertools import repeat
from typing import Any

from ..model.outcome import Draw, agents_choose, merged
from ..model.setting import Setting
from .function import UserFunction
from .kinds import FRACTION
from .library.chance import every_fall
from .positions import Exact
from .reading import Reading
from .returns import read_draws
from .runs import NUMPY_TRUTHS, Run

Draws = tuple[Draw[Fraction], ...]
Replayed = tuple[Draws, Run]
FAILURES = (Exception, SystemExit, KeyboardInterrupt, GeneratorExit)


def _plain(number: Any) -> Fraction:
    return Fraction(number._value if isinstance(number, Exact) else number)


def attempt(mechanism: UserFunction, setting: Setting, x: Sequence[Fraction], numpy_truths: bool = False) -> Replayed:
    reading = mechanism.reading
    if reading.untouched:
        reports: list[Any] = list(x) if reading.kind == FRACTION else list(map(float, x))
        context = mechanism.running_untouched(reading.params_as)
    else:
        reports = list(map(Exact._make, x, repeat(reading.kind)))
        context = mechanism.running(numpy_truths=numpy_truths)
    with context as run:
        falls = every_fall(run, lambda: mechanism.call_user(reading.container(reports), setting))
        draws = [draw for share, value in falls for draw in read_draws(value, setting.n, setting.m, share)]
    plain = tuple(Draw(_plain(d.probability), tuple(map(_plain, d.locations)), d.assignment) for d in draws)
    if mechanism.habits.samples:  # many falls give the same outcome
        plain = merged(plain)
    agents_choose(mechanism.rule(setting), plain)
    if run.kept_a_truth and not numpy_truths and attempt(mechanism, setting, x, numpy_truths=True)[0] != plain:
        raise TypeError(NUMPY_TRUTHS)  # the untouched function then decides
    return plain, run


def attempt_as(reading: Reading, mechanism: UserFunction, setting: Setting, x: Sequence[Fraction]) -> Replayed:
    with mechanism.read_as(**vars(reading)):
        return attempt(mechanism, setting, x)
