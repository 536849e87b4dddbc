"""Decides an axiom of the user's own: a function of `(rule, x)` that must return true on every profile.

The axiom is traced like a mechanism. Its `rule` is the mechanism's encoding in a trace, and the mechanism itself in a
replay.
"""

from collections.abc import Iterable, Iterator, Sequence
from fractions import Fraction
from typing import Any

from ...encoding.service import Encoding
from ...model.errors import InputError, Undecided
from ...model.evaluation import Evaluation
from ...model.finding import Witness
from ...model.numbers import Profile
from ...scoring.parameters import unknown_value
from ...scoring.replay import position, positions, run_exactly
from ...symbolic import terms
from ...symbolic.paths import Path, stop
from ...symbolic.profile import agent_report
from ...symbolic.terms import Formula
from ...symbolic.valuation import Valuation
from ...tracing.function import GameFunction
from ...tracing.numbers.positions import as_exact_number
from ...tracing.purity_watch import unwatched
from ...tracing.runs import Run, current, not_a_function
from ...tracing.tracer import explore_user_code
from ..faithfulness import branch_oracle, profile_at
from ..problem import FixedSizeProblem
from .base import Candidate, Property
from .rule_results import EndOfRun, RuleResult, exact_result, reports_in, symbolic_result
from .verdicts import proved_encoding

_MOST_REPLAYED = 50


class Axiom(Property):
    """A property that the user wrote as a Python function.

    `problem` is the mechanism in one setting. It is None where the sizes are symbolic, and then nothing is proved.
    """

    runs_on_misreports = True

    def __init__(self, function: GameFunction, problem: FixedSizeProblem | None) -> None:
        self.name, self.function, self.further = function.name, function, function.others
        self._problem = problem
        self._encodings: dict[int, Encoding] = {}  # for each number of agents that the axiom calls its rule with

    def search(self, encoding: Encoding) -> Iterator[Candidate]:
        if self._problem is None:
            raise Undecided("an axiom of one's own needs numeric sizes")
        while True:  # the trace starts again whenever it needs the mechanism for another number of agents
            try:
                yield from self._failures(encoding)
                break
            except EndOfRun as end:
                if end.error:
                    raise end.error from None
                self._encodings[end.needs] = proved_encoding(self._problem.relative(end.needs, everywhere=True))
        self.function.require_same_handlers()
        if impurity := self.function.watch.impurity:
            raise not_a_function(self.name, impurity)

    def _failures(self, encoding: Encoding) -> Iterator[Candidate]:
        """Yields a profile on the first path where the axiom is false, if there is such a path."""
        setting, game = encoding.symbolic_setting, encoding.game
        holding: list[Valuation] = []
        failing: Iterable[Valuation] = ()
        with game.game.holding(game.parameters, game.parameters.variables):
            for path in self._paths(encoding):
                if path.value is False:
                    failing = [path.point]
                    break
                if path.value:
                    holding.append(path.point)
        if not failing:
            if not holding:
                raise InputError(f"{self.name} calls its rule outside the domain on every profile, so nothing counts")
            # The trace is trusted only if real runs agree with it.
            failing = filter(self._fails_at, holding[:_MOST_REPLAYED])
        yield from (Candidate(profile_at(point, setting), point=point) for point in failing)

    def _paths(self, encoding: Encoding) -> Iterator[Path[bool | None]]:
        """Traces the axiom. A path's value says whether it holds, or is None if its rule leaves the domain."""
        setting, parameters = encoding.symbolic_setting, encoding.game.parameters
        agents = tuple(map(agent_report, setting.agents))
        further = {name: position(unknown_value(len(parameters) + i)) for i, name in enumerate(self.function.others)}
        any_profile = branch_oracle(setting, by_agent=True)
        precondition = [] if setting.given is terms.TRUE else [setting.given]

        def oracle(conditions: Sequence[Formula]) -> Valuation | None:
            return any_profile([*conditions, *precondition])

        @unwatched
        def rule(profile: Any) -> RuleResult:
            reports = reports_in(profile)
            if len(reports) not in self._encodings:
                stop(EndOfRun(needs=len(reports)))
            return symbolic_result(self._encodings[len(reports)], reports, agents)

        def holds(_: Run) -> bool | None:
            try:
                answer = self.function.call_user(parameters.setting, rule, positions(agents), **further)
                return bool(as_exact_number(answer))
            except EndOfRun as end:
                if end.error or end.needs:
                    stop(end)
                return None

        return explore_user_code(self.function, holds, lambda _: False, oracle, agents=agents)

    def _fails_at(self, point: Valuation) -> bool:
        """Returns whether the axiom is false in a real run at this point."""
        problem = self._problem
        assert problem is not None
        values = tuple(point.number(unknown_value(i)) for i in range(len(problem.parameters) + len(self.further)))
        candidate = Candidate(profile_at(point, problem.symbolic_setting), values=values)
        return self.replay(problem.at(values), candidate) is not None

    def replay(self, problem: FixedSizeProblem, candidate: Candidate) -> Witness | None:
        further = dict(zip(self.function.others, candidate.values[len(problem.parameters) :], strict=True))
        runs: list[Evaluation] = []

        def rule(profile: Any) -> RuleResult:
            reports = tuple(Fraction(getattr(report, "_value", report)) for report in reports_in(profile))
            if not problem.setting.admits(reports):
                raise EndOfRun
            try:
                other = problem.relative(len(reports), everywhere=True)
                outcome = other.run(reports)
            except Exception as error:
                raise EndOfRun(error) from None
            if not current().untouched:
                runs.append(outcome)
            return exact_result(other, outcome)

        try:
            with problem.holding():
                offered = {name: position(value) for name, value in further.items()}
                if run_exactly(self.function, problem.setting, rule, positions(candidate.profile), **offered):
                    return None
        except EndOfRun as end:
            if end.error:
                raise end.error from None
            return None
        if self.function.observed.rounds or problem.margin(runs, ()):  # the axiom's comparisons allow for no rounding
            raise Undecided("one of the functions rounds, so a failure of the axiom may be no more than that")
        return _witness(self.name, problem, candidate.profile, further, runs)


def _witness(
    name: str, problem: FixedSizeProblem, profile: Profile, further: dict[str, Any], runs: list[Evaluation]
) -> Witness:
    """Returns the witness to a false axiom, with the `runs` of the mechanism that the axiom made."""
    own = problem.run(profile)
    other = next((run for run in runs if run.profile != profile), None)
    calls = [
        {
            "profile": list(map(str, run.profile)),
            **run.to_json(),
            "values": [str(problem.value(run, *each)) for each in enumerate(run.profile)],
        }
        for run in dict.fromkeys(runs[:20])
    ]
    explanation = f"{name} is false"
    if further:
        explanation += " with " + ", ".join(f"{key} = {value}" for key, value in further.items())
    for call in calls[:2]:
        explanation += f"; on {', '.join(call['profile'])} the values are {', '.join(call['values'])}"
    facts = {"arguments": {key: str(value) for key, value in further.items()}, "calls": calls}
    reported = other.profile if other and len(other.profile) == len(profile) else None
    return Witness(profile, explanation, own, reported, other, captions=("rule(x)", "the other call"), facts=facts)
