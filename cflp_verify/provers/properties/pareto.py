"""Decides Pareto optimality, by lemma "Pareto improvements"."""

from collections.abc import Iterator, Sequence

from ...encoding.rival import AnyOutcome
from ...encoding.service import Encoding
from ...model.evaluation import Evaluation
from ...model.finding import Witness
from ...model.numbers import Profile
from ...solver.evidence import recording
from ...symbolic import terms
from ...symbolic.terms import Formula, Rational, Term
from ..problem import FixedSizeProblem
from .base import Candidate, Property, find

PURPOSE = "another outcome is better for one agent and worse for none"


def _dominates(rival: AnyOutcome, positions: Sequence[Term], losses: Sequence[Term], margin: Rational) -> list[Formula]:
    """Returns formulas that make the rival feasible, worse for no agent, and better by over `margin` for one."""
    pairs = list(enumerate(zip(positions, losses, strict=True)))
    no_worse = [rival.loses_at_most(agent, position, loss) for agent, (position, loss) in pairs]
    better = [rival.loses_at_most(agent, position, loss - margin, strictly=True) for agent, (position, loss) in pairs]
    return [*rival.constraints(), *no_worse, terms.any_of(better)]


class ParetoOptimal(Property):
    """The property that no feasible outcome is better for one agent and worse for none."""

    name = "pareto"

    def search(self, encoding: Encoding) -> Iterator[Candidate]:
        profile = encoding.profile()
        agents = profile.agents()
        # With distance costs no assignment beats the nearest facility, so the rival may as well assign the agents.
        free = not encoding.game.is_distance and encoding.rival_is_free
        rival = AnyOutcome(encoding.symbolic_setting, encoding.game, free)
        positions = [agent.report for agent in agents]
        return find(PURPOSE, profile, _dominates(rival, positions, list(map(encoding.loss, agents)), 0))

    def caveat(self, encoding: Encoding) -> str:
        # With one facility that may stand anywhere, a lottery's mean location is at least as close to everyone.
        setting = encoding.symbolic_setting
        convex = len(setting.capacities) == 1 and encoding.game.is_distance and not setting.sites
        if encoding.program.is_lottery and not convex:
            return "no single outcome improves on the expected values; another lottery still might"
        return ""

    def replay(self, problem: FixedSizeProblem, candidate: Candidate) -> Witness | None:
        """Lets the solver propose a better outcome for this one profile, and checks that on the reference model."""
        profile, game = candidate.profile, problem.game
        outcome = problem.run(profile)
        losses = problem.losses(outcome)
        if (better := _better_outcome(problem, profile, outcome, losses)) is None:
            return None
        changes = list(zip(profile, losses, problem.losses(better), strict=True))
        gains = [(position, old, new) for position, old, new in changes if new < old]
        if not gains or any(new > old for _, old, new in changes):
            return None
        position, old, new = gains[0]
        gain = f"the agent at {position} {game.verb}s {new * game.sign} in place of {old * game.sign}"
        no_loss = "no agent gets less" if game.is_utility else "no agent pays more"
        explanation = f"in another feasible outcome {gain}, and {no_loss}"
        return Witness(profile, explanation, outcome, after=better, captions=("outcome", "a better outcome"))


def _better_outcome(
    problem: FixedSizeProblem, profile: Profile, outcome: Evaluation, losses: Profile
) -> Evaluation | None:
    """Returns an outcome that the solver finds to be better, if possible with its facilities at agents' positions."""
    setting = problem.symbolic_setting
    rival = AnyOutcome(setting, problem.terms, outcome.free and not problem.pays_distance)
    formulas = _dominates(rival, [*map(terms.term, profile)], [*map(terms.term, losses)], outcome.noise * 100)
    formulas += problem.fixing_the_values()
    on_agents = [terms.any_of(site.equals(position) for position in set(profile)) for site in rival.locations]
    with recording(None):
        if (point := setting.solve(PURPOSE, formulas)) is None:
            return None
        point = setting.solve(PURPOSE, [*formulas, *on_agents]) or point
    return rival.at(point, problem.setting, profile)


PARETO = ParetoOptimal()
