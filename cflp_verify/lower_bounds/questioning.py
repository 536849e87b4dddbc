"""Tracing an adversary: the profiles that it asks about on each of its paths."""

import inspect
import sys
from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass, field
from fractions import Fraction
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
from ..symbolic.terms import Formula, Term
from ..symbolic.valuation import Valuation
from ..tracing.function import MechanismFunction
from ..tracing.numbers.symbolic import SymbolicReal
from ..tracing.runs import Run
from ..tracing.tracer import explore_user_code

SLACK = terms.real("slack")
# A mechanism that beats the bound by some amount also beats it by any smaller one.
SLACK_IS_SMALL = (SLACK > 0) & (Fraction(1, 100) >= SLACK)
Asked = tuple[Term, ...]


def profile_name(question: int) -> str:
    return f"P{question + 1}"


def served_at(question: int, agent: int) -> Term:
    return terms.real(f"{profile_name(question)}.{agent}")


def ties_in_order(first: Asked) -> list[Formula]:
    """Renaming agents who report alike turns any mechanism into one of its class that serves them in order."""
    groups = ([agent for agent, entry in enumerate(first) if entry is report] for report in dict.fromkeys(first))
    return [served_at(0, left) <= served_at(0, right) for group in groups for left, right in pairwise(group)]


class _Stop(BaseException):
    """Ends the adversary's run, past any handler of its own."""


@dataclass
class Dialogue:
    """One path. `failure`: why it ended early. `fatal`: a fault even if no mechanism could lead to it."""

    asked: list[Asked] = field(default_factory=list)
    ties: list[Formula] = field(default_factory=list)  # assumed of the first answer, without loss of generality
    failure: str = ""
    fatal: Exception | None = None


class _Unknown:
    def __init__(self, symbolic_setting: SymbolicSetting, dialogue: Dialogue) -> None:
        self._symbolic_setting, self._dialogue, self._calls = symbolic_setting, dialogue, 0
        self.slack = SymbolicReal(SLACK)

    def up_to_names(self, profile: Any) -> list[SymbolicReal]:
        if self._calls:
            self._refuse("up_to_names can only be the first question")
        answer = self(profile)
        if not all(entry.is_constant for entry in self._dialogue.asked[0]):
            self._refuse("up_to_names needs a profile of plain numbers")
        self._dialogue.ties = ties_in_order(self._dialogue.asked[0])
        return answer

    def weigh(self, *_: object, **__: object) -> None:
        self._refuse("this is a proof about lotteries; check it with --randomized")

    def _refuse(self, cause: str) -> NoReturn:
        self._dialogue.fatal = InputError(f"{cause}, at {user_line(sys._getframe())}")
        raise _Stop

    def __call__(self, profile: Any) -> list[SymbolicReal]:
        dialogue, n = self._dialogue, len(self._symbolic_setting.agents)
        entries = [self.slack.coerce(entry) for entry in profile] if hasattr(profile, "__iter__") else [None]
        asked = tuple(entry._term for entry in entries if entry is not None)
        self._calls += 1
        place = user_line(sys._getframe())
        if self._calls > limits.QUESTIONS_PER_PATH:
            dialogue.fatal = Undecided(
                f"the adversary does not end within {limits.QUESTIONS_PER_PATH} questions, at {place}"
            )
        elif len(asked) < len(entries):
            dialogue.fatal = InputError(f"the adversary asks about something that is not a list of numbers, at {place}")
        elif len(asked) != n:
            dialogue.fatal = InputError(
                f"the adversary asks about {len(asked)} agents, but the setting has {n}, at {place}"
            )
        elif not decide(terms.all_of(self._symbolic_setting.in_domain(entry, entry) for entry in asked)):
            dialogue.failure = f"asks about a profile outside the domain, at {place}"
        if dialogue.fatal or dialogue.failure:
            raise _Stop
        if asked not in dialogue.asked:
            dialogue.asked.append(asked)
        return [SymbolicReal(served_at(dialogue.asked.index(asked), agent)) for agent in range(n)]


def dialogues(adversary: MechanismFunction, setting: Setting) -> Iterator[Path[Dialogue]]:
    """The paths cover every combination of answers, whether or not a mechanism could give it."""
    symbolic_setting, current = SymbolicSetting.of(setting), [Dialogue()]

    def run(_: Run) -> Dialogue:
        current[0] = Dialogue()
        with suppress(_Stop):
            returned = adversary.call_user(_Unknown(symbolic_setting, current[0]), setting)
            if inspect.isgenerator(returned):
                current[0].fatal = InputError("the adversary is a generator; call unknown(profile) in place of yield")
        return current[0]

    def failed(error: BaseException) -> Dialogue:
        if isinstance(error, UnsupportedSetting):
            current[0].fatal = error.attributed(adversary.name)
        current[0].failure = f"raises {describe_exception(error, message=not current[0].asked)}"
        return current[0]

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
