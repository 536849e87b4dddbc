"""Tracing an adversary whose lists have symbolic lengths. Only the agents that it singles out get variables."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, field
from itertools import accumulate
from typing import Any, Self

from ...encoding.symbolic_setting import SymbolicSetting
from ...model import limits
from ...model.errors import Undecided
from ...model.setting import Setting
from ...model.user_code import describe_exception
from ...symbolic import terms
from ...symbolic.paths import Path, both_ways, decide, give_up, stop
from ...symbolic.substitution import Substitution
from ...symbolic.terms import Formula, Term
from ...symbolic.valuation import Valuation
from ...tracing.function import MechanismFunction
from ...tracing.library.chains import EveryMSetting
from ...tracing.numbers.long_lists import ADVICE, LongList, RunLengthList
from ...tracing.numbers.sizes import symbolic_int
from ...tracing.numbers.symbolic import SymbolicReal
from ...tracing.runs import Run
from ...tracing.tracer import as_term, explore_user_code
from ..questioning import SLACK, SLACK_IS_SMALL, served_at

PLACE = terms.real("_any_place")
_MOST_SINGLED_OUT, _SHORT_RUN = 8, 2


@dataclass(frozen=True)
class Bracket:
    """On this question, every agent from `start` to `end` is served at some `PLACE` of which `holds` is true."""

    question: int
    start: Term
    end: Term
    holds: Formula
    best: Term | None = None  # the answer that `min` or `max` gave


@dataclass
class Dialogue:
    """A profile is its runs: where each starts, and its position. `agents` are the indices that are singled out."""

    profiles: list[list[tuple[Term, Term]]] = field(default_factory=list)
    agents: list[Term] = field(default_factory=list)
    brackets: list[Bracket] = field(default_factory=list)
    up_to_names: bool = False
    choices: int = 0
    in_key: bool = False  # a key is traced both ways at once, so it cannot add to the dialogue
    failure: str = ""
    void: bool = False  # a choice of an agent that no real run makes

    def require_no_key(self) -> None:
        if self.in_key:
            give_up("a key asks a question or reads an answer", "read the answer before the call of min or max")

    def choose(self, start: Term, end: Term) -> int:
        """Some agent of this range, who is a further unknown: the paths cover every choice of it."""
        self.require_no_key()
        index, self.choices = terms.integer(f"_chosen{self.choices}"), self.choices + 1
        if not decide((start <= index) & (index < end)):
            raise _Void
        return self.single(index)

    def single(self, index: Term) -> int:
        if index in self.agents:
            return self.agents.index(index)
        self.require_no_key()
        known = next((agent for agent, other in enumerate(self.agents) if decide(index.equals(other))), None)
        if known is None and len(self.agents) == _MOST_SINGLED_OUT:
            give_up(f"it singles out more than {_MOST_SINGLED_OUT} agents", "give numeric sizes")
        self.agents += [index] if known is None else []
        return len(self.agents) - 1 if known is None else known


class _Void(BaseException):
    pass


class _Answers(LongList):
    """Where the agents from `start` on are served."""

    def __init__(self, dialogue: Dialogue, question: int, start: Term, end: Term) -> None:
        self._dialogue, self._question, self._start, self.length = dialogue, question, start, end - start

    def __getitem__(self, index: Any) -> Any:
        if not isinstance(index, slice):
            return SymbolicReal(served_at(self._question, self._dialogue.single(self._start + self.place(index))))
        start, end = self.span(index)
        return _Answers(self._dialogue, self._question, self._start + start, self._start + end)

    def copy(self) -> Self:
        return self

    def extreme_entry(self, sign: int, key: Callable[[Any], Any] | None) -> SymbolicReal:
        if not self:
            raise ValueError("the sequence is empty")
        dialogue, end = self._dialogue, self._start + self.length
        best, keyed = served_at(self._question, dialogue.choose(self._start, end)), self._keyed(key) * sign
        holds = keyed <= Substitution({PLACE: best})(keyed)
        dialogue.brackets.append(Bracket(self._question, self._start, end, holds, best))
        return SymbolicReal(best)

    def _keyed(self, key: Callable[[Any], Any] | None) -> Term:
        """The key of `PLACE`."""
        if key is None:
            return PLACE
        self._dialogue.in_key = True
        ways = both_ways(lambda: as_term(key(SymbolicReal(PLACE))), 8)
        self._dialogue.in_key = False
        *earlier, (_, value) = ways or give_up("its key is no plain number", ADVICE)
        for condition, other in earlier:
            value = terms.ite(condition, other, value)
        return value

    def index(self, place: Any) -> Any:
        """Any agent who is served there, up to one who is known to be. The first of them is among the choices."""
        dialogue, question, start, end = self._dialogue, self._question, self._start, self._start + self.length
        value = getattr(place, "_term", None)
        for agent, index in enumerate(dialogue.agents):
            if value is served_at(question, agent) and decide((start <= index) & (index < end)):
                if not any((each.start, each.end) == (start, end) and each.best is value for each in dialogue.brackets):
                    first = dialogue.choose(start, index + 1)
                    if not decide(served_at(question, first).equals(value)):
                        raise _Void
                    return symbolic_int(dialogue.agents[first] - start)
                return symbolic_int(index - start)
        return give_up("it looks for a value that is no entry of these answers", ADVICE)


class _Unknown:
    def __init__(self, symbolic_setting: SymbolicSetting, dialogue: Dialogue) -> None:
        self._symbolic_setting, self._dialogue, self.slack = symbolic_setting, dialogue, SymbolicReal(SLACK)

    def up_to_names(self, profile: Any) -> _Answers:
        if self._dialogue.profiles:
            raise ValueError("up_to_names can only be the first question")
        answers, self._dialogue.up_to_names = self(profile), True
        if not all(position.is_constant for _, position in self._dialogue.profiles[0]):
            raise ValueError("up_to_names needs a profile of plain numbers")
        return answers

    def __call__(self, profile: Any) -> _Answers:
        dialogue, written = self._dialogue, RunLengthList.of(profile)
        dialogue.require_no_key()
        if len(dialogue.profiles) >= limits.QUESTIONS_PER_PATH:
            stop(Undecided(f"the adversary does not end within {limits.QUESTIONS_PER_PATH} questions"))
        positions = [self.slack.coerce(entry)._term for _, entry in written.runs]
        if not decide(
            written.length.equals(self._symbolic_setting.n)
            & terms.all_of(self._symbolic_setting.in_domain(each, each) for each in positions)
        ):
            raise ValueError("the profile has the wrong length, or leaves the domain")
        starts = list(accumulate((count for count, _ in written.runs), initial=terms.term(0)))
        for start, (count, _) in zip(starts, written.runs, strict=False):
            for offset in range(int(count.constant)) if count.is_constant and count.constant <= _SHORT_RUN else ():
                dialogue.single(start + offset)
        dialogue.profiles.append(list(zip(starts, positions, strict=False)))
        return _Answers(dialogue, len(dialogue.profiles) - 1, terms.term(0), self._symbolic_setting.n)


def dialogues(
    adversary: MechanismFunction, setting: Setting, symbolic_setting: SymbolicSetting
) -> Iterator[Path[Dialogue]]:
    current = [Dialogue()]

    def run(_: Run) -> Dialogue:
        current[0] = Dialogue()
        try:
            adversary.call_user(_Unknown(symbolic_setting, current[0]), setting)
        except _Void:
            current[0].void = True
        return current[0]

    def failed(error: BaseException) -> Dialogue:
        current[0].failure = describe_exception(error, message=False)
        return current[0]

    def oracle(conditions: Sequence[Formula]) -> Valuation | None:
        return symbolic_setting.solve("the adversary can take this branch", [SLACK_IS_SMALL, *conditions])

    chain = "seeds" * isinstance(setting, EveryMSetting)
    for path in explore_user_code(adversary, run, failed, oracle, sequences=RunLengthList.repeated, chain=chain):
        positions = (position for profile in path.value.profiles for _, position in profile)
        nodes = terms.subterms([*path.conditions, *positions, *(each.holds for each in path.value.brackets)])
        if any(
            (node.op == "product" and not all(each.integer for each in node.children)) or terms.is_nonlinear(node)
            for node in nodes
        ):
            raise Undecided("it multiplies or divides two quantities that vary")
        if not path.value.void:
            yield path
    adversary.require_same_handlers()
