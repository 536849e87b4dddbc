"""Builds the scenarios in which the rival is any feasible outcome at all, as in lemma "General rival"."""

from collections.abc import Iterator, Sequence
from itertools import pairwise

from ...encoding.profiles import AgentProfile, SortedProfile, SymbolicProfile
from ...encoding.rival import AnyOutcome
from ...encoding.service import Encoding
from ...model.optimum import Total
from ...symbolic import terms
from ...symbolic.profile import agent_report, agents_named, sorted_report
from ...symbolic.substitution import Substitution
from ...symbolic.terms import Formula, Term
from .scenario import Scenario


def combine(total: Total, distances: Sequence[Term]) -> Term:
    """Returns the sum of the distances for the social cost, and their maximum for the max cost."""
    return terms.total(distances) if total is Total.SOCIAL else terms.maximum(distances)


def by_agent_scenarios(encoding: Encoding, total: Total) -> Iterator[Scenario]:
    """Yields the one scenario for the social or the max cost, with a variable for each agent's report."""
    setting = encoding.symbolic_setting
    profile, rival = AgentProfile(setting), AnyOutcome(setting, encoding.game)
    agents = profile.agents()
    cost = encoding.expectation(profile, lambda draw: combine(total, [encoding.distance(draw, a) for a in agents]))
    # A variable that bounds a distance is quicker for the solver than the distance as a term. A bound that is not
    # tight only makes the rival look worse.
    if total is Total.SOCIAL:
        distances = [terms.real(f"_distance{index}") for index in setting.agents]
    else:
        distances = [terms.real("_distance")] * len(agents)
    constraints = [rival.loses_at_most(index, agent.report, distances[index]) for index, agent in enumerate(agents)]
    if not (encoding.direct or encoding.program.assigns_by_agent):
        constraints += _unnamed_agents_ascend(encoding, profile)
    constraints += [*rival.constraints(), *profile.as_true_instance([cost])]
    yield Scenario(constraints, cost, combine(total, distances), profile.at)


def _unnamed_agents_ascend(encoding: Encoding, profile: AgentProfile) -> list[Formula]:
    """Returns the constraints that sort the agents whom neither the mechanism nor the precondition reads by name.

    Exchanging such agents leaves the multiset of all agents' costs as it is, so no ratio is lost.
    """
    named = encoding.program.agents_named | agents_named([encoding.symbolic_setting.given])
    unnamed = [report for report in profile.reports if report not in named]
    return [left <= right for left, right in pairwise(unnamed)]


def general_scenarios(encoding: Encoding) -> Iterator[Scenario]:
    """Yields the one scenario for any preference and objective."""
    setting, game = encoding.symbolic_setting, encoding.game
    profile: SymbolicProfile
    if encoding.by_rank and game.objective_is_symmetric:
        profile = SortedProfile(setting)
        bind = Substitution({agent_report(index): sorted_report(index) for index in setting.agents})
    else:
        profile, bind = AgentProfile(setting), Substitution({})
    agents, rival = profile.agents(), AnyOutcome(setting, game, encoding.rival_is_free)
    own = encoding.expectation(profile, lambda draw: game.objective([encoding.value(draw, a) for a in agents], bind))
    other = game.objective([rival.value(index, agent.report) for index, agent in enumerate(agents)], bind)
    constraints = [*rival.constraints(), *profile.as_true_instance([own, other])]
    top, bottom = (other, own) if game.game.maximises else (own, other)
    yield Scenario(constraints, top, bottom, profile.at)
