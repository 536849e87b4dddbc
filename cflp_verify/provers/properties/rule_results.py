"""Builds what `rule(profile)` returns inside an axiom: terms in a trace, and numbers in a replay."""

from collections.abc import Callable, Sequence
from functools import cached_property, partial
from typing import Any

from ...encoding.profiles import AgentProfile
from ...encoding.service import Encoding
from ...model.errors import InputError
from ...model.evaluation import Evaluation
from ...model.outcome import Draw
from ...scoring.replay import positions
from ...symbolic import terms
from ...symbolic.orders import slope_of
from ...symbolic.paths import decide
from ...symbolic.profile import sorted_report
from ...symbolic.sorting import order_statistics
from ...symbolic.terms import Term
from ...tracing.arguments import in_input_types
from ...tracing.numbers.positions import as_exact_number
from ...tracing.numbers.symbolic import terms_in_any_order
from ...tracing.purity_watch import unwatched
from ...tracing.tracer import as_term
from ..problem import FixedSizeProblem

_NO_SINGLE_OUTCOME = "a lottery has no single `{}`; an axiom can read only its `values`"


class EndOfRun(BaseException):
    """The signal that ends a run of the axiom early.

    It carries an `error`, or says that the trace `needs` the encoding for so many agents. With neither, the rule was
    called outside the domain, and the run does not count.
    """

    def __init__(self, error: BaseException | None = None, needs: int = 0) -> None:
        super().__init__()
        self.error, self.needs = error, needs


def _as_seen(numbers: Sequence[Any]) -> list[Any]:
    """Returns the numbers in the form in which user code is handed positions."""
    return list(in_input_types(positions(numbers)))


class RuleResult:
    """The result of `rule(profile)` inside an axiom. Each field is computed when it is first read."""

    def __init__(self, values: Callable[[], Any], locations: Callable[[], Any], served_at: Callable[[], Any]) -> None:
        self._values, self._locations, self._served_at = map(unwatched, (values, locations, served_at))

    __hash__ = None  # type: ignore[assignment]

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, RuleResult):
            raise EndOfRun(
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


def reports_in(profile: Any) -> list[Any]:
    """Returns the profile that an axiom passed to its rule, as exact numbers. Ends the run if it is none."""
    reports = [as_exact_number(entry) for entry in profile]
    if not reports or any(report is None for report in reports):
        raise EndOfRun(InputError("an axiom calls its rule with something that is not a list of numbers"))
    return reports


def _require_no_lottery(is_lottery: bool, field: str) -> None:
    if is_lottery:
        raise EndOfRun(InputError(_NO_SINGLE_OUTCOME.format(field)))


def symbolic_result(encoding: Encoding, reports: Sequence[Any], agents: Sequence[Term]) -> RuleResult:
    """Returns the mechanism's result on `reports`, as terms. `agents` are the reports that the axiom was given."""
    setting, written = encoding.symbolic_setting, list(map(as_term, reports))
    if not decide(terms.all_of(setting.in_domain(report, report) for report in written)):
        raise EndOfRun
    statistic = order_statistics(terms_in_any_order(positions(written)))
    slope = slope_of(agents, written) if len(agents) == len(written) > 1 else None

    def rank(place: Term) -> Term:
        index = min(max(0, int(place.constant)), len(written) - 1)
        if not slope:
            return statistic(index)
        # No sorting is needed, by lemma "Shifts and reflections".
        original = sorted_report(index if slope > 0 else len(written) - 1 - index)
        return written[0] + (original - agents[0]) * slope

    profile = AgentProfile(setting, written, rank=rank)

    def single(field: str, of_draw: Sequence[Callable[[Draw[Term]], Term]]) -> list[Term]:
        _require_no_lottery(encoding.program.is_lottery, field)
        return [encoding.expectation(profile, each) for each in of_draw]

    def location(facility: int, draw: Draw[Term]) -> Term:
        return profile.bind(draw.locations[facility])

    return RuleResult(
        lambda: [encoding.loss(agent) * encoding.game.game.sign for agent in profile.agents()],
        lambda: single("locations", [partial(location, j) for j in range(len(setting.capacities))]),
        lambda: single("served_at", [partial(encoding.served_at, agent=agent) for agent in profile.agents()]),
    )


def exact_result(problem: FixedSizeProblem, outcome: Evaluation) -> RuleResult:
    """Returns the mechanism's result in a real run."""
    first = outcome.allocations[0]

    def single(field: str, entries: Sequence[Any]) -> Sequence[Any]:
        _require_no_lottery(len(outcome.allocations) > 1, field)
        return entries

    return RuleResult(
        lambda: [problem.value(outcome, agent, report) for agent, report in enumerate(outcome.profile)],
        partial(single, "locations", first.locations),
        partial(single, "served_at", [first.locations[facility] for facility in first.assignment]),
    )
