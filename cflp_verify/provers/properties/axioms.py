"""An axiom of the user's own: a function of `(rule, x)` that must return true on every profile."""

from collections.abc import Callable, Iterator, Sequence
from fractions import Fraction
from functools import cached_property, partial
from itertools import chain
from typing import Any

from ...encoding.profiles import AgentProfile
from ...encoding.service import Encoding
from ...model.errors import InputError, Undecided
from ...model.evaluation import Evaluation
from ...model.finding import Witness
from ...model.numbers import Profile
from ...model.outcome import Draw
from ...scoring.parameters import unknown_value
from ...scoring.replay import position, positions, run_exactly
from ...symbolic import terms
from ...symbolic.orders import slope_of
from ...symbolic.paths import decide, stop
from ...symbolic.profile import agent_report, sorted_report
from ...symbolic.sorting import order_statistics
from ...symbolic.terms import Formula, Term
from ...symbolic.valuation import Valuation
from ...tracing.arguments import handed_over
from ...tracing.function import GameFunction
from ...tracing.numbers.positions import as_exact_number
from ...tracing.numbers.symbolic import terms_in_any_order
from ...tracing.runs import Run, current, not_a_function
from ...tracing.tracer import as_term, explore_user_code
from ...tracing.watch import unwatched
from ..faithfulness import branch_oracle, profile_at
from ..problem import FixedSizeProblem
from .base import Candidate, Property
from .verdicts import proved_encoding

_MOST_REPLAYED = 50
_NO_SINGLE_OUTCOME = "a lottery has no single `{}`; an axiom can read only its `values`"


class _Leaves(BaseException):
    """Ends the axiom's run: for an error, for want of an encoding with `needs` agents, or outside the domain."""

    def __init__(self, error: BaseException | None = None, needs: int = 0) -> None:
        super().__init__()
        self.error, self.needs = error, needs


def _as_seen(numbers: Sequence[Any]) -> list[Any]:
    return list(handed_over(positions(numbers)))


class Ruling:
    """What `rule(profile)` gives."""

    def __init__(self, values: Callable[[], Any], locations: Callable[[], Any], served_at: Callable[[], Any]) -> None:
        self._values, self._locations, self._served_at = map(unwatched, (values, locations, served_at))

    __hash__ = None  # type: ignore[assignment]

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, Ruling):
            raise _Leaves(
                InputError("an axiom compares what its rule gives; it should read values, locations or served_at")
            )
        return self.locations == other.locations and self.served_at == other.served_at and self.values == other.values

    @cached_property
    def values(self) -> list[Any]:
        """Each agent's cost or utility; for a lottery, its expectation."""
        return _as_seen(self._values())

    @cached_property
    def locations(self) -> list[Any]:
        return _as_seen(self._locations())

    @cached_property
    def served_at(self) -> list[Any]:
        return _as_seen(self._served_at())


def _reports(profile: Any) -> list[Any]:
    reports = [as_exact_number(entry) for entry in profile]
    if not reports or any(report is None for report in reports):
        raise _Leaves(InputError("an axiom calls its rule with something that is not a list of numbers"))
    return reports


def _no_lottery(is_lottery: bool, field: str) -> None:
    if is_lottery:
        raise _Leaves(InputError(_NO_SINGLE_OUTCOME.format(field)))


def _symbolic_ruling(encoding: Encoding, reports: Sequence[Any], agents: Sequence[Term]) -> Ruling:
    setting, written = encoding.symbolic_setting, list(map(as_term, reports))
    if not decide(terms.all_of(setting.in_domain(report, report) for report in written)):
        raise _Leaves
    statistic = order_statistics(terms_in_any_order(positions(written)))
    slope = slope_of(agents, written) if len(agents) == len(written) > 1 else None

    def rank(place: Term) -> Term:
        index = min(max(0, int(place.constant)), len(written) - 1)
        if not slope:
            return statistic(index)
        # A shift or a reflection keeps the order, so no sorting is needed.
        return written[0] + (sorted_report(index if slope > 0 else len(written) - 1 - index) - agents[0]) * slope

    profile = AgentProfile(setting, written, rank=rank)

    def single(field: str, of_draw: Sequence[Callable[[Draw[Term]], Term]]) -> list[Term]:
        _no_lottery(encoding.program.is_lottery, field)
        return [encoding.expectation(profile, each) for each in of_draw]

    def location(facility: int, draw: Draw[Term]) -> Term:
        return profile.bind(draw.locations[facility])

    return Ruling(
        lambda: [encoding.loss(seat) * encoding.game.game.sign for seat in profile.seats()],
        lambda: single("locations", [partial(location, j) for j in range(len(setting.capacities))]),
        lambda: single("served_at", [partial(encoding.served_at, seat=seat) for seat in profile.seats()]),
    )


def _exact_ruling(problem: FixedSizeProblem, outcome: Evaluation) -> Ruling:
    first = outcome.allocations[0]

    def single(field: str, entries: Sequence[Any]) -> Sequence[Any]:
        _no_lottery(len(outcome.allocations) > 1, field)
        return entries

    return Ruling(
        lambda: [problem.value(outcome, agent, report) for agent, report in enumerate(outcome.profile)],
        partial(single, "locations", first.locations),
        partial(single, "served_at", [first.locations[facility] for facility in first.assignment]),
    )


class Axiom(Property):
    """`problem` is the mechanism in one setting, and None where the sizes are names."""

    leaves_the_instances = True

    def __init__(self, function: GameFunction, problem: FixedSizeProblem | None) -> None:
        self.name, self.function, self.further = function.name, function, function.others
        self._problem, self._encodings = problem, dict[int, Encoding]()

    def search(self, encoding: Encoding) -> Iterator[Candidate]:
        if self._problem is None:
            raise Undecided("an axiom of one's own needs numeric sizes")
        while True:
            try:
                yield from self._failures(encoding)
                break
            except _Leaves as left:
                if left.error:
                    raise left.error from None
                self._encodings[left.needs] = proved_encoding(self._problem.relative(left.needs, everywhere=True))
        self.function.require_same_handlers()
        if impurity := self.function.watch.impurity:
            raise not_a_function(self.name, impurity)

    def _failures(self, encoding: Encoding) -> Iterator[Candidate]:
        setting, game = encoding.symbolic_setting, encoding.game
        agents, first = tuple(map(agent_report, setting.agents)), len(game.parameters)
        further = {name: position(unknown_value(first + i)) for i, name in enumerate(self.function.others)}
        any_profile = branch_oracle(setting, by_agent=True)

        def oracle(conditions: Sequence[Formula]) -> Valuation | None:
            return any_profile([*conditions, *([] if setting.given is terms.TRUE else [setting.given])])

        @unwatched
        def rule(profile: Any) -> Ruling:
            if (n := len(reports := _reports(profile))) not in self._encodings:
                stop(_Leaves(needs=n))
            return _symbolic_ruling(self._encodings[n], reports, agents)

        def holds(_: Run) -> bool | None:
            try:
                return bool(
                    as_exact_number(
                        self.function.call_user(game.parameters.setting, rule, positions(agents), **further)
                    )
                )
            except _Leaves as left:
                if left.error or left.needs:
                    stop(left)
                return None

        with game.game.holding(game.parameters, game.parameters.variables):
            paths = explore_user_code(self.function, holds, lambda _: False, oracle, agents=agents)
            counted = (path for path in paths if path.value is not None)
            if (first_path := next(counted, None)) is None:
                raise InputError(f"{self.name} calls its rule outside the domain on every profile, so nothing counts")
            holding: list[Valuation] = []
            for path in chain([first_path], counted):
                if not path.value:
                    break
                holding.append(path.point)
        # The trace is trusted only if real runs agree with it.
        failing = filter(self._fails_at, holding[:_MOST_REPLAYED]) if path.value else [path.point]
        yield from (Candidate(profile_at(point, setting), point=point) for point in failing)

    def _fails_at(self, point: Valuation) -> bool:
        assert self._problem is not None
        values = tuple(point.number(unknown_value(i)) for i in range(len(self._problem.parameters) + len(self.further)))
        return bool(
            self.replay(
                self._problem.at(values), Candidate(profile_at(point, self._problem.symbolic_setting), values=values)
            )
        )

    def replay(self, problem: FixedSizeProblem, candidate: Candidate) -> Witness | None:
        further = dict(zip(self.function.others, candidate.values[len(problem.parameters) :], strict=True))
        runs: list[Evaluation] = []

        def rule(profile: Any) -> Ruling:
            reports = tuple(Fraction(getattr(report, "_value", report)) for report in _reports(profile))
            if not problem.setting.admits(reports):
                raise _Leaves
            try:
                outcome = (other := problem.relative(len(reports), everywhere=True)).run(reports)
            except Exception as error:
                raise _Leaves(error) from None
            if not current().untouched:
                runs.append(outcome)
            return _exact_ruling(other, outcome)

        try:
            with problem.holding():
                offered = {name: position(value) for name, value in further.items()}
                if run_exactly(self.function, problem.setting, rule, positions(candidate.profile), **offered):
                    return None
        except _Leaves as left:
            if left.error:
                raise left.error from None
            return None
        if self.function.observed.rounds or problem.margin(runs, ()):  # the axiom's comparisons allow for no rounding
            raise Undecided("one of the functions rounds, so a failure of the axiom may be no more than that")
        return _witness(self.name, problem, candidate.profile, further, runs)


def _witness(
    name: str, problem: FixedSizeProblem, profile: Profile, further: dict[str, Any], runs: list[Evaluation]
) -> Witness:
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
    story = f"{name} is false" + (
        " with " + ", ".join(f"{key} = {value}" for key, value in further.items()) if further else ""
    )
    story += "".join(
        f"; on {', '.join(call['profile'])} the values are {', '.join(call['values'])}" for call in calls[:2]
    )
    facts = {"arguments": {key: str(value) for key, value in further.items()}, "calls": calls}
    reported = other.profile if other and len(other.profile) == len(profile) else None
    return Witness(profile, story, own, reported, other, captions=("rule(x)", "the other call"), facts=facts)
