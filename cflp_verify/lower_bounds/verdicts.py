"""Decides whether an adversary forces a bound on deterministic mechanisms, at one size.

It does if, on each of its paths, the constraints on the answers contradict each other: see lemma "Adversary".
"""

from contextlib import suppress
from functools import partial

from ..model.errors import InputError, OutOfTime, Undecided
from ..model.evaluation import Evaluation
from ..model.finding import Finding, Verdict, Witness
from ..model.numbers import write_profile
from ..provers.problem import FixedSizeProblem
from ..provers.ratios.optimum import score
from ..symbolic.paths import Path, Untraceable
from .adversary_paths import AdversaryPath, trace_adversary
from .any_game import GameCase
from .bound import Bound
from .cases import AskedProfiles, Case
from .distances import DistanceCase
from .outline import describe_case, outline_lines
from .reasoning.narration import narrated
from .reasoning.premises import Argument
from .surviving_answers import SurvivingAnswers, places_served
from .variables import profile_name


def case_for(problem: FixedSizeProblem, bound: Bound, asked: AskedProfiles) -> Case:
    """Return the case for these profiles, in the encoding for distances if the game allows that."""
    is_plain = not (problem.setting.sites or problem.game.additive or problem.game.given)
    if is_plain and (total := problem.terms.total):
        return DistanceCase(problem, total, bound, asked)
    return GameCase(problem, bound, asked)


def decide_lower_bound(problem: FixedSizeProblem, bound: Bound, seconds_for_steps: float = 0) -> Finding:
    """Decide whether the adversary, which is `problem.mechanism`, forces the bound.

    With no seconds for finding its steps, a proof is given as an outline.
    """
    game = problem.game
    problem.require_instances()
    paths = _checked_paths(problem)
    if bound.value <= game.least_measure:
        return Finding(Verdict.PROVED, f"no {game.measure} is below {game.least_measure}, whatever the adversary asks")
    cases, decided = [], []
    for path in paths:
        asked = AskedProfiles(path.value.asked, [*path.conditions, *path.value.ties])
        case = case_for(problem, bound, asked)
        found = case.decide()
        if isinstance(found, SurvivingAnswers):
            return _not_forced(problem, bound, path.value, found)
        cases.append(describe_case(path, found))
        decided.append((path, case, found))
    problem.require_pure()
    finding = Finding(Verdict.PROVED, notes=tuple(outline_lines(cases)), details={"proof": cases})
    if seconds_for_steps:
        with suppress(OutOfTime, Undecided, RecursionError, MemoryError):  # the verdict stands, with its outline
            arguments = [Argument.of(*each) for each in decided]
            return narrated(finding, problem, bound, arguments, partial(case_for, problem, bound), seconds_for_steps)
    return finding


def _checked_paths(problem: FixedSizeProblem) -> list[Path[AdversaryPath]]:
    """Return the adversary's paths, or raise if no proof can rest on them."""
    adversary = problem.mechanism
    watch = adversary.watch
    try:
        paths = list(trace_adversary(adversary, problem.setting))
    except Untraceable as obstacle:
        raise Undecided(f"the adversary cannot be traced: {obstacle}") from None
    if watch.impurity:
        raise Undecided(f"the adversary is not a function of the answers alone: {watch.impurity}")
    if all(path.value.failure for path in paths):
        raise InputError(f"{adversary.name} {paths[0].value.failure}")
    if not any(path.value.asked for path in paths):
        raise InputError(f"{adversary.name} asks nothing: call unknown(profile) at least once")
    if any(path.value.ties for path in paths) and not problem.terms.ignores_names:
        raise InputError("up_to_names needs a game that treats all agents alike; branch on the answers instead")
    return paths


def _measure_text(problem: FixedSizeProblem, answer: Evaluation) -> str:
    return str(score(problem, answer).measure()) if problem.counts(answer.profile) else "not counted"


def _not_forced(problem: FixedSizeProblem, bound: Bound, path: AdversaryPath, surviving: SurvivingAnswers) -> Finding:
    """Return the finding that shows these answers. It is an error if they make the adversary fail."""
    adversary, measure = problem.mechanism, problem.game.measure
    rows, notes = [], []
    for question, answer in enumerate(surviving.answers):
        places, value = places_served(answer), _measure_text(problem, answer)
        rows.append(
            {
                "profile": list(map(str, answer.profile)),
                **answer.to_json(),
                "served_at": list(map(str, places)),
                measure.split()[-1]: value,  # "ratio" or "error"
            }
        )
        notes.append(
            f"{profile_name(question)} = {write_profile(answer.profile, ', ')} is served at "
            f"{write_profile(places, ', ')} ({measure} {value})"
        )
    if path.failure:
        return Finding(Verdict.ERROR, f"on these answers {adversary.name} {path.failure}", notes=tuple(notes))
    if not surviving.replays_on(adversary, problem.setting):
        raise Undecided("the escaping answers do not replay, so the adversary's trace is not faithful")
    witness = None
    if surviving.answers:
        first = surviving.answers[0]
        explanation = f"a truthful mechanism can give these answers and keep its {measure} below {bound.value}"
        witness = Witness(first.profile, explanation, first, facts={"answers": rows, "slack": str(surviving.slack)})
    reason = "this adversary does not force the bound, which may still be true"
    return Finding(Verdict.NOT_FORCED, reason, witness, notes=tuple(notes))
