"""Traces an adversary whose profiles and answers are lists of symbolic length."""

from collections.abc import Callable, Iterator, Sequence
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
from ...tracing.library.every_m import EveryMSetting
from ...tracing.numbers.long_lists import ADVICE, LongList, RunLengthList
from ...tracing.numbers.sizes import symbolic_int
from ...tracing.numbers.symbolic import SymbolicReal
from ...tracing.runs import Run
from ...tracing.tracer import as_term, explore_user_code
from ..variables import SLACK, SLACK_IS_SMALL, served_at
from .paths import PLACE, GroupedAdversaryPath, ImpossibleChoice, RangeFact, Stretch

_SHORT_STRETCH = 2  # the agents of a stretch this short are singled out, since they may be the ones who lie
_MOST_KEY_BRANCHES = 8


class _AnswerList(LongList):
    """The list of places where the agents from `start` up to `end` are served on one question."""

    def __init__(self, path: GroupedAdversaryPath, question: int, start: Term, end: Term) -> None:
        self._path = path
        self._question = question
        self._start, self._end = start, end
        self.length = end - start

    def __getitem__(self, index: Any) -> Any:
        if isinstance(index, slice):
            start, end = self.span(index)
            return _AnswerList(self._path, self._question, self._start + start, self._start + end)
        agent = self._path.single_out(self._start + self.place(index))
        return SymbolicReal(served_at(self._question, agent))

    def copy(self) -> Self:
        return self

    def extreme_entry(self, sign: int, key: Callable[[Any], Any] | None) -> SymbolicReal:
        """Return the result of `min` or `max`: the answer of some agent, with the fact that no other one beats it."""
        if not self:
            raise ValueError("the sequence is empty")
        best = served_at(self._question, self._path.choose(self._start, self._end))
        signed_key = self._key_of_place(key) * sign
        holds = signed_key <= Substitution({PLACE: best})(signed_key)
        self._path.range_facts.append(RangeFact(self._question, self._start, self._end, holds, best))
        return SymbolicReal(best)

    def _key_of_place(self, key: Callable[[Any], Any] | None) -> Term:
        """Return the key of `PLACE`, with all of its branches in one term."""
        if key is None:
            return PLACE
        self._path.in_key = True
        branches = both_ways(lambda: as_term(key(SymbolicReal(PLACE))), _MOST_KEY_BRANCHES)
        self._path.in_key = False
        if not branches:
            give_up("its key is no plain number", ADVICE)
        *earlier, (_, value) = branches
        for condition, other in earlier:
            value = terms.ite(condition, other, value)
        return value

    def index(self, place: Any) -> Any:
        """Return the index of the first agent who is served at `place`, which must be an entry of this list."""
        value = getattr(place, "_term", None)
        for agent, index in enumerate(self._path.agents):
            if value is served_at(self._question, agent) and decide((self._start <= index) & (index < self._end)):
                return symbolic_int(self._first_served_like(agent) - self._start)
        return give_up("it looks for a value that is no entry of these answers", ADVICE)

    def _first_served_like(self, agent: int) -> Term:
        """Return an index that, on some path, is that of the first agent who is served where this one is."""
        path, value = self._path, served_at(self._question, agent)
        for fact in path.range_facts:
            if (fact.start, fact.end) == (self._start, self._end) and fact.best is value:
                # `min` and `max` return the first of the best entries, and that agent was among their choices.
                return path.agents[agent]
        first = path.choose(self._start, path.agents[agent] + 1)
        if not decide(served_at(self._question, first).equals(value)):
            raise ImpossibleChoice
        return path.agents[first]


class _GroupedMechanism:
    """The `unknown` of an adversary that is traced at symbolic sizes."""

    def __init__(self, symbolic_setting: SymbolicSetting, path: GroupedAdversaryPath) -> None:
        self._symbolic_setting = symbolic_setting
        self._path = path
        self.slack = SymbolicReal(SLACK)

    def up_to_names(self, profile: Any) -> _AnswerList:
        if self._path.profiles:
            raise ValueError("up_to_names can only be the first question")
        answers = self(profile)
        self._path.up_to_names = True
        if not all(stretch.position.is_constant for stretch in self._path.profiles[0]):
            raise ValueError("up_to_names needs a profile of plain numbers")
        return answers

    def __call__(self, profile: Any) -> _AnswerList:
        path, setting, written = self._path, self._symbolic_setting, RunLengthList.of(profile)
        path.require_no_key()
        if len(path.profiles) >= limits.QUESTIONS_PER_PATH:
            stop(Undecided(f"the adversary does not end within {limits.QUESTIONS_PER_PATH} questions"))
        runs = [(count, self.slack.coerce(entry)._term) for count, entry in written.runs]
        in_domain = terms.all_of(setting.in_domain(position, position) for _, position in runs)
        if not decide(written.length.equals(setting.n) & in_domain):
            raise ValueError("the profile has the wrong length, or leaves the domain")
        stretches, start = [], terms.term(0)
        for count, position in runs:
            stretches.append(Stretch(start, position))
            if count.is_constant and count.constant <= _SHORT_STRETCH:
                for offset in range(int(count.constant)):
                    path.single_out(start + offset)
            start += count
        path.profiles.append(stretches)
        return _AnswerList(path, len(path.profiles) - 1, terms.term(0), setting.n)


def _require_linear(path: Path[GroupedAdversaryPath]) -> None:
    """Raise unless the path is linear, apart from products of sizes."""
    positions = [stretch.position for profile in path.value.profiles for stretch in profile]
    for node in terms.subterms([*path.conditions, *positions, *(fact.holds for fact in path.value.range_facts)]):
        multiplies_a_real = node.op == "product" and not all(factor.integer for factor in node.children)
        if multiplies_a_real or terms.is_nonlinear(node):
            raise Undecided("it multiplies or divides two quantities that vary")


def trace_at_all_sizes(
    adversary: MechanismFunction,
    setting: Setting,
    symbolic_setting: SymbolicSetting,
    new_path: Callable[[], GroupedAdversaryPath] = GroupedAdversaryPath,
) -> Iterator[Path[GroupedAdversaryPath]]:
    """Yield the adversary's paths, which cover every size and every combination of answers."""
    current = new_path()

    def run(_: Run) -> GroupedAdversaryPath:
        nonlocal current
        current = new_path()
        try:
            adversary.call_user(_GroupedMechanism(symbolic_setting, current), setting)
        except ImpossibleChoice:
            current.impossible = True
        return current

    def failed(error: BaseException) -> GroupedAdversaryPath:
        current.failure = describe_exception(error, message=False)
        return current

    def oracle(conditions: Sequence[Formula]) -> Valuation | None:
        return symbolic_setting.solve("the adversary can take this branch", [SLACK_IS_SMALL, *conditions])

    chain = "seeds" if isinstance(setting, EveryMSetting) else ""
    for path in explore_user_code(adversary, run, failed, oracle, sequences=RunLengthList.repeated, chain=chain):
        _require_linear(path)
        if not path.value.impossible:
            yield path
    adversary.require_same_handlers()
