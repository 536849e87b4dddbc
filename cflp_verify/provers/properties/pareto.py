"""No feasible outcome is better for one agent and worse for none."""

from collections.abc import Iterator, Sequence

from ...encoding.rival import AnyOutcome
from ...encoding.service import Encoding
from ...model.finding import Witness
from ...solver.z3_solver import recording
from ...symbolic import terms
from ...symbolic.terms import Formula, Rational, Term
from ..problem import FixedSizeProblem
from .base import Candidate, Property, find

PURPOSE = "another outcome is better for one agent and worse for none"


def _dominates(rival: AnyOutcome, positions: Sequence[Term], losses: Sequence[Term], margin: Rational) -> list[Formula]:
    pairs = list(enumerate(zip(positions, losses, strict=True)))
    no_worse = [rival.loses_at_most(agent, position, loss) for agent, (position, loss) in pairs]
    better = [rival.loses_at_most(agent, position, loss - margin, strictly=True) for agent, (position, loss) in pairs]
    return [*rival.constraints(), *no_worse, terms.any_of(better)]


class ParetoOptimal(Property):
    name = "pareto"

    def search(self, encoding: Encoding) -> Iterator[Candidate]:
        profile = encoding.profile()
        seats, rival = (
            profile.seats(),
            AnyOutcome(
                encoding.symbolic_setting, encoding.game, not encoding.game.is_distance and encoding.rival_is_free
            ),
        )
        return find(PURPOSE, profile, _dominates(rival, [s.report for s in seats], list(map(encoding.loss, seats)), 0))

    def caveat(self, encoding: Encoding) -> str:
        # With one facility that may stand anywhere, a lottery's mean location is at least as close to everyone.
        convex = (
            len(encoding.symbolic_setting.capacities) == 1
            and encoding.game.is_distance
            and not encoding.symbolic_setting.sites
        )
        if encoding.program.is_lottery and not convex:
            return "no single outcome improves on the expected values; another lottery still might"
        return ""

    def replay(self, problem: FixedSizeProblem, candidate: Candidate) -> Witness | None:
        """The solver proposes the better outcome for this one profile, and the reference model checks it."""
        profile, game = candidate.profile, problem.game
        given = problem.run(profile)
        rival, old = (
            AnyOutcome(problem.symbolic_setting, problem.terms, given.free and not problem.pays_distance),
            problem.losses(given),
        )
        formulas = _dominates(rival, [*map(terms.term, profile)], [*map(terms.term, old)], given.noise * 100)
        formulas += problem.fixing_the_values()
        on_agents = [terms.any_of(site.equals(position) for position in set(profile)) for site in rival.locations]
        with recording(None):
            point = problem.symbolic_setting.solve(PURPOSE, formulas)
            point = point and (problem.symbolic_setting.solve(PURPOSE, [*formulas, *on_agents]) or point)
        if point is None:
            return None
        better = rival.at(point, problem.setting, profile)
        changes = list(zip(profile, old, problem.losses(better), strict=True))
        gains = [
            f"the agent at {x} {game.verb}s {new * game.sign} in place of {was * game.sign}"
            for x, was, new in changes
            if new < was
        ]
        if not gains or any(new > was for _, was, new in changes):
            return None
        story = (
            f"in another feasible outcome {gains[0]}, and no agent {'gets less' if game.is_utility else 'pays more'}"
        )
        return Witness(profile, story, given, after=better, captions=("outcome", "a better outcome"))


PARETO = ParetoOptimal()
