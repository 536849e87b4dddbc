"""Traces an adversary at one size, to find the profiles that it asks on each of its paths."""

import inspect
import sys
from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass, field
from itertools import chain, pairwise
from typing import Any, NoReturn

from ..encoding.symbolic_setting import SymbolicSetting
from ..model import limits
from ..model.errors import InputError, Undecided, UnsupportedSetting
from ..model.setting import Setting
from ..model.user_code import describe_exception, user_line
from ..solver.z3_solver import solve
from ..symbolic import terms
from ..symbolic.paths import Path, Untraceable, decide
from ..symbolic.terms import Formula
from ..symbolic.valuation import Valuation
from ..tracing.function import MechanismFunction
from ..tracing.numbers.symbolic import SymbolicReal
from ..tracing.runs import Run
from ..tracing.tracer import explore_user_code
from .variables import SLACK, SLACK_IS_SMALL, TermProfile, served_at


def ties_in_order(first: TermProfile) -> list[Formula]:
    """Return the conditions that agents with equal reports on the first profile are served from left to right.

    They may be assumed of any mechanism, by lemma "Naming tied agents".
    """
    conditions = []
    for report in dict.fromkeys(first):
        tied = [agent for agent, entry in enumerate(first) if entry is report]
        conditions += [served_at(0, left) <= served_at(0, right) for left, right in pairwise(tied)]
    return conditions


@dataclass
class AdversaryPath:
    """The profiles that an adversary asks on one path through its code, and how that path ends."""

    asked: list[TermProfile] = field(default_factory=list)
    ties: list[Formula] = field(default_factory=list)  # what `up_to_names` assumes of the first answer
    failure: str = ""  # why the path ended early, which is harmless if no mechanism leads the adversary here
    fatal: Exception | None = None  # a fault that is reported even if no mechanism leads the adversary here


class _StopAdversary(BaseException):
    """The signal that ends the adversary's run. Its own `except Exception` cannot catch it."""


class _SymbolicMechanism:
    """The `unknown` of a traced adversary, which records each question and answers it with variables."""

    def __init__(self, symbolic_setting: SymbolicSetting, path: AdversaryPath) -> None:
        self._symbolic_setting = symbolic_setting
        self._path = path
        self._calls = 0
        self.slack = SymbolicReal(SLACK)

    def __call__(self, profile: Any) -> list[SymbolicReal]:
        asked = self._checked(profile)
        if asked not in self._path.asked:
            self._path.asked.append(asked)
        question = self._path.asked.index(asked)
        return [SymbolicReal(served_at(question, agent)) for agent in self._symbolic_setting.agents]

    def up_to_names(self, profile: Any) -> list[SymbolicReal]:
        if self._calls:
            self._refuse("up_to_names can only be the first question")
        answer = self(profile)
        if not all(entry.is_constant for entry in self._path.asked[0]):
            self._refuse("up_to_names needs a profile of plain numbers")
        self._path.ties = ties_in_order(self._path.asked[0])
        return answer

    def weigh(self, *_: object, **__: object) -> None:
        self._refuse("this is a proof about lotteries; check it with --randomized")

    def _checked(self, profile: Any) -> TermProfile:
        """Return the profile as terms, or stop the adversary if it may not ask this."""
        n = len(self._symbolic_setting.agents)
        entries = [self.slack.coerce(entry) for entry in profile] if hasattr(profile, "__iter__") else [None]
        asked = tuple(entry._term for entry in entries if entry is not None)
        self._calls += 1
        if self._calls > limits.QUESTIONS_PER_PATH:
            self._refuse(f"the adversary does not end within {limits.QUESTIONS_PER_PATH} questions", Undecided)
        if len(asked) < len(entries):
            self._refuse("the adversary asks about something that is not a list of numbers")
        if len(asked) != n:
            self._refuse(f"the adversary asks about {len(asked)} agents, but the setting has {n}")
        if not decide(terms.all_of(self._symbolic_setting.in_domain(entry, entry) for entry in asked)):
            self._path.failure = f"asks about a profile outside the domain, at {user_line(sys._getframe())}"
            raise _StopAdversary
        return asked

    def _refuse(self, cause: str, kind: type[Exception] = InputError) -> NoReturn:
        self._path.fatal = kind(f"{cause}, at {user_line(sys._getframe())}")
        raise _StopAdversary


def trace_adversary(adversary: MechanismFunction, setting: Setting) -> Iterator[Path[AdversaryPath]]:
    """Yield the adversary's paths. They cover every combination of answers, even those that no mechanism gives."""
    symbolic_setting = SymbolicSetting.of(setting)
    current = AdversaryPath()

    def run(_: Run) -> AdversaryPath:
        nonlocal current
        current = AdversaryPath()
        with suppress(_StopAdversary):
            returned = adversary.call_user(_SymbolicMechanism(symbolic_setting, current), setting)
            if inspect.isgenerator(returned):
                current.fatal = InputError("the adversary is a generator; call unknown(profile) in place of yield")
        return current

    def failed(error: BaseException) -> AdversaryPath:
        if isinstance(error, UnsupportedSetting):
            current.fatal = error.attributed(adversary.name)
        current.failure = f"raises {describe_exception(error, message=not current.asked)}"
        return current

    def oracle(conditions: Sequence[Formula]) -> Valuation | None:
        return solve("the adversary can take this branch", [SLACK_IS_SMALL, *conditions])

    for path in explore_user_code(adversary, run, failed, oracle):
        if path.value.fatal:
            raise path.value.fatal
        if any(map(terms.is_nonlinear, terms.subterms([*path.conditions, *chain(*path.value.asked)]))):
            raise Untraceable(
                "it multiplies or divides two quantities that vary", "scale the answers by constants only"
            )
        yield path
    adversary.require_same_handlers()
