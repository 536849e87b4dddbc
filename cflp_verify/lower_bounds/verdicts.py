"""Deciding whether an adversary forces a bound: on each of its paths, the constraints must contradict each other."""

from itertools import groupby
from typing import Any

from ..model.errors import InputError, Undecided
from ..model.finding import Finding, Verdict, Witness
from ..model.numbers import write_profile
from ..provers.problem import FixedSizeProblem
from ..provers.ratios.optimum import score
from ..symbolic.display import show
from ..symbolic.paths import Path, Untraceable
from .any_game import GameCase
from .bound import Bound
from .cases import Case, Questions
from .distances import DistanceCase
from .escapes import Escape, served
from .examples import example
from .questioning import Asked, Dialogue, dialogues, profile_name


def case_for(problem: FixedSizeProblem, bound: Bound, questions: Questions) -> Case:
    game = problem.game
    total = None if problem.setting.sites or game.additive or game.given else problem.terms.total
    return DistanceCase(problem, total, bound, questions) if total else GameCase(problem, bound, questions)


def decide_lower_bound(problem: FixedSizeProblem, bound: Bound) -> Finding:
    """The subject's function is the adversary."""
    adversary, setting, game = problem.mechanism, problem.setting, problem.game
    problem.require_instances()
    watch = adversary.watch
    try:
        paths = list(dialogues(adversary, setting))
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
    if bound.value <= game.least_measure:
        return Finding(Verdict.PROVED, f"no {game.measure} is below {game.least_measure}, whatever the adversary asks")
    cases = []
    for path in paths:
        outcome = case_for(problem, bound, Questions(path.value.asked, [*path.conditions, *path.value.ties])).decide()
        if isinstance(outcome, Escape):
            return _escaped(problem, bound, path, outcome)
        cases.append(_explain(path, outcome))
    problem.require_pure()
    return Finding(
        Verdict.PROVED, notes=tuple(_proof_lines(cases)), details={"proof": cases}, pictured=example(problem, bound)
    )


def _escaped(problem: FixedSizeProblem, bound: Bound, path: Path[Dialogue], escape: Escape) -> Finding:
    adversary, setting, noun = problem.mechanism, problem.setting, problem.game.measure
    measures = {
        each.profile: str(score(problem, each).measure()) if problem.counts(each.profile) else "not counted"
        for each in escape.answers
    }
    rows = [
        {
            "profile": [str(position) for position in answer.profile],
            **answer.to_json(),
            "served_at": [str(location) for location in served(answer)],
            noun.split()[-1]: measures[answer.profile],
        }
        for answer in escape.answers
    ]
    notes = tuple(
        f"{profile_name(question)} = {write_profile(answer.profile, ', ')} is served at "
        f"{write_profile(served(answer), ', ')} ({noun} {measures[answer.profile]})"
        for question, answer in enumerate(escape.answers)
    )
    if path.value.failure:
        return Finding(Verdict.ERROR, f"on these answers {adversary.name} {path.value.failure}", notes=notes)
    if not escape.satisfies(adversary, setting):
        raise Undecided("the escaping answers do not replay, so the adversary's trace is not faithful")
    story = f"a truthful mechanism can give these answers and keep its {noun} below {bound.value}"
    facts = {"answers": rows, "slack": str(escape.slack)}
    first = escape.answers[0] if escape.answers else None
    witness = Witness(first.profile, story, first, facts=facts) if first else None
    return Finding(
        Verdict.NOT_FORCED, "this adversary does not force the bound, which may still be true", witness, notes=notes
    )


def _show_profile(asked: Asked) -> str:
    runs = [(len(list(run)), show(entry)) for entry, run in groupby(asked)]
    return ", ".join(f"{count}@{entry}" if count > 1 else entry for count, entry in runs)


def _explain(path: Path[Dialogue], core: list[str]) -> dict[str, Any]:
    return {
        "when": [show(condition) for condition in path.conditions],
        **({"up_to_names": True} if path.value.ties else {}),
        "profiles": {profile_name(question): _show_profile(asked) for question, asked in enumerate(path.value.asked)},
        "uses": core,
    }


def _proof_lines(cases: list[dict[str, Any]], shown: int = 3) -> list[str]:
    lines = ["P1[i] is where agent i is served on P1, and 3@0 is three agents at 0."]
    if any("up_to_names" in case for case in cases):
        lines.append("On P1, agents who report alike are named in the order in which they are served.")
    for number, case in enumerate(cases[:shown], 1):
        when = ", if " + " and ".join(case["when"]) if case["when"] else ""
        lines.append(f"case {number} of {len(cases)}{when if len(when) < 200 else ''}:")
        lines += [f"  {name} = {profile}" for name, profile in case["profiles"].items()]
        lines += ["  these cannot all hold:", *(f"  - {fact}" for fact in case["uses"])]
    return lines + ([f"--json lists all {len(cases)} cases."] if len(cases) > shown else [])
