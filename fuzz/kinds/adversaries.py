"""Checks that a proved lower bound does not exceed the ratio of any valid answers, and that an escape is valid."""

from fractions import Fraction
from functools import partial

import cflp_verify
from cflp_verify import Result, Verdict

from ..case import Case
from ..generators.adversaries import Adversary, random_adversary
from ..reference.answers import Answer, LowerBoundProblem
from ..reference.model import Allocation, Setting
from ..reference.optimum import COSTS

_SETTINGS = (
    Setting(2, (2,), False),
    Setting(3, (3,), False),
    Setting(3, (3, 3), False),
    Setting(3, (2, 1), True),
    Setting(3, (2, 2), True),
    Setting(4, (2, 2), True),
    Setting(4, (2, 2), True),
    Setting(4, (1, 3), True),
    Setting(5, (3, 2), True),
)
_LARGEST_SLACK = Fraction(1, 100)


def run(case: Case) -> None:
    random = case.random
    problem = LowerBoundProblem(
        random.choice(_SETTINGS), random.choice([*COSTS, "max"]), anonymous=random.random() < 0.3
    )
    adversary, slack = random_adversary(random, problem.setting), random.choice([_LARGEST_SLACK, Fraction(1, 5000)])
    target, ask = case.write_function(adversary.source()), partial(adversary.next_question, slack)
    achieved = problem.best_searched_ratio(ask, to_beat=problem.best_truthful_ratio(ask))
    bounds = {random.choice([Fraction(11, 10), Fraction(3, 2), Fraction(2), Fraction(3)])}
    if isinstance(achieved, Fraction):  # the least bound known to be escaped, and one that is often forced
        bounds |= {achieved + slack, achieved} - {Fraction(1)}
    for bound in sorted(bounds):
        claim = {"cost": problem.cost, "at_least": str(bound), "anonymous": problem.anonymous}
        (result,) = case.ask(cflp_verify.lower_bound, target, problem.setting.keywords(), **claim)
        if result.verdict is Verdict.PROVED:
            why = f"with the slack {slack}, valid answers keep the ratio at {achieved}"
            case.expect(achieved > bound - slack, result, why)
        elif result.verdict is Verdict.NOT_FORCED:
            fault = _fault_of_escape(result, problem, adversary, bound)
            case.expect(not fault, result, f"the escape {fault}")
        else:
            case.expect(result.verdict is Verdict.UNKNOWN, result, "the adversary is well formed")


def _fault_of_escape(result: Result, problem: LowerBoundProblem, adversary: Adversary, bound: Fraction) -> str:
    """Return what is wrong with the answers of a `not-forced` result, or the empty string if nothing is."""
    witness = result.to_json()["witness"]
    slack = Fraction(witness["slack"])
    given: list[Answer] = [
        (
            tuple(map(Fraction, row["profile"])),
            Allocation(tuple(map(Fraction, row["locations"])), tuple(row["assignment"])),
        )
        for row in witness["answers"]
    ]
    replayed: list[Answer] = []
    while (profile := adversary.next_question(slack, replayed)) is not None:
        if profile not in dict(given):
            return "leaves a question unanswered"
        replayed.append((profile, dict(given)[profile]))
    if not problem.are_valid(given):
        return "is not feasible, deterministic, truthful and, if asked, anonymous"
    if not 0 < slack <= _LARGEST_SLACK or problem.worst_ratio(given) > bound - slack:
        return f"has the ratio {problem.worst_ratio(given)} with the slack {slack}"
    return ""
