"""Any game, against a rival of any shape: the question needs only some rival outcome that does that much better."""

from collections.abc import Iterator, Sequence
from itertools import pairwise

from ...encoding.profiles import AgentProfile, SortedProfile, SymbolicProfile
from ...encoding.rival import AnyOutcome
from ...encoding.service import Encoding
from ...model.optimum import Total
from ...symbolic import terms
from ...symbolic.profile import agent_report, agents_named, sorted_report
from ...symbolic.substitution import Substitution
from ...symbolic.terms import Term
from .scenario import Scenario


def combine(total: Total, distances: Sequence[Term]) -> Term:
    return terms.total(distances) if total is Total.SOCIAL else terms.maximum(distances)


def by_agent_scenarios(encoding: Encoding, total: Total) -> Iterator[Scenario]:
    """For the two classic costs, where a variable for each of the rival's distances is quicker than a term."""
    profile, rival = AgentProfile(encoding.symbolic_setting), AnyOutcome(encoding.symbolic_setting, encoding.game)
    seats = profile.seats()
    cost = encoding.expectation(profile, lambda draw: combine(total, [encoding.distance(draw, seat) for seat in seats]))
    distances = [
        terms.real(f"_distance{agent if total is Total.SOCIAL else ''}") for agent in encoding.symbolic_setting.agents
    ]
    constraints = [rival.loses_at_most(i, seat.report, distances[i]) for i, seat in enumerate(seats)]
    if not (encoding.direct or encoding.program.assigns_by_agent):
        # Agents that nothing names can be renamed, which leaves the costs of all agents the same multiset.
        named = encoding.program.agents_named | agents_named([encoding.symbolic_setting.given])
        constraints += [
            left <= right for left, right in pairwise(each for each in profile.reports if each not in named)
        ]
    constraints += [*rival.constraints(), *profile.as_true_instance([cost])]
    yield Scenario(constraints, cost, combine(total, distances), profile.at)


def general_scenarios(encoding: Encoding) -> Iterator[Scenario]:
    setting, game = encoding.symbolic_setting, encoding.game
    in_order = encoding.by_rank and game.objective_is_symmetric
    profile: SymbolicProfile = SortedProfile(setting) if in_order else AgentProfile(setting)
    bind = Substitution({agent_report(i): sorted_report(i) for i in setting.agents if in_order})
    seats, rival = profile.seats(), AnyOutcome(setting, game, encoding.rival_is_free)
    own = encoding.expectation(
        profile, lambda draw: game.objective([encoding.value(draw, seat) for seat in seats], bind)
    )
    other = game.objective([rival.value(agent, seat.report) for agent, seat in enumerate(seats)], bind)
    constraints = [*rival.constraints(), *profile.as_true_instance([own, other])]
    yield Scenario(constraints, *((other, own) if game.game.maximises else (own, other)), profile.at)
