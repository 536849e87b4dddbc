"""Answers `run`: the outcome on one profile, each agent's value, and the true optimum."""

from contextlib import nullcontext
from dataclasses import replace

from ..model.collector import no_collections
from ..model.errors import InputError, Undecided
from ..model.evaluation import Evaluation, Infeasible
from ..model.finding import Finding, Verdict, Witness
from ..model.numbers import Profile
from ..model.optimum import Total
from ..model.score import NoScore, Score
from ..symbolic.paths import Untraceable
from .problem import FixedSizeProblem
from .ratios.optimum import score

_MOST_WITH_A_RIVAL = 10_000  # agents; a longer assignment is slow to send back


def run_once(problem: FixedSizeProblem, profile: Profile, asked: bool) -> Finding:
    """Returns the outcome on the profile, with its scores. `asked` says that the user named an objective."""
    if len(problem.parameters):
        raise InputError("run needs a number for each parameter and each site; use --param in place of --every")
    try:
        # A million positions hold no cycle, and looking for one takes longer than making them.
        with no_collections() if len(profile) > _MOST_WITH_A_RIVAL else nullcontext():
            outcome = problem.run(profile)
    except Infeasible as failure:
        witness = Witness(profile, str(failure), locations=failure.locations)
        return Finding(Verdict.REFUTED, "the outcome is infeasible", witness)
    remarks = () if problem.counts(profile) else ("This profile does not meet the precondition.",)
    scores, finding = _scores(problem, outcome, asked)
    if len(profile) > _MOST_WITH_A_RIVAL:
        scores = {name: replace(each, rival=None) for name, each in scores.items()}
    values = None
    if not problem.pays_distance:
        values = tuple(problem.value(outcome, agent, position) for agent, position in enumerate(profile))
    # The caller has the profile already, and a million fractions are slow to send back.
    summary = replace(outcome, profile=(), scores=scores, own_values=values, is_utility=problem.game.is_utility)
    return replace(finding, outcome=summary, remarks=remarks)


def _scores(problem: FixedSizeProblem, outcome: Evaluation, asked: bool) -> tuple[dict[str, Score], Finding]:
    """Returns the outcome's score by each objective, and a finding that says whether all could be computed."""
    game, scores = problem.game, {}
    assert game.objective is not None
    if problem.pays_distance:
        scores = {total.value: replace(outcome.score_by_distance(total), additive=game.additive) for total in Total}
    try:
        if asked or not scores:
            scores[game.objective.name] = found = score(problem, outcome, thorough=True)
            if asked:
                found.measure()
    except NoScore as error:
        return scores, Finding(Verdict.ERROR, str(error))
    except (Undecided, Untraceable) as obstacle:
        return scores, Finding(
            Verdict.UNKNOWN, f"{game.title} is {game.objective_value(outcome)}, but the optimum is open: {obstacle}"
        )
    return scores, Finding(Verdict.PROVED)
