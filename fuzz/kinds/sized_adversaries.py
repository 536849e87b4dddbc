"""Checks that a lower bound for all sizes holds at single sizes, and an escape at the sizes that it names."""

from fractions import Fraction
from functools import partial

import cflp_verify
from cflp_verify import Result, Verdict

from ..case import Case
from ..checkers.closed_forms import sizes_of, write_sizes
from ..generators.adversaries import random_sized_adversary
from ..generators.families import Sizes, random_family
from ..reference.answers import LowerBoundProblem
from ..reference.optimum import COSTS
from ..trees import apply, tree

_LARGEST_N, _SLACK = 10, Fraction(1, 5000)


def run(case: Case) -> None:
    random = case.random
    family, threshold = random_family(random), random.randint(4, 8)
    family = family.within(apply(">=", family.n, random.randint(3, 5)))
    adversary, cost = random_sized_adversary(random), random.choice([*COSTS, "max", "max"])
    target, anonymous = case.write_function(adversary.source()), random.random() < 0.3
    bound = tree(random.choice([Fraction(11, 10), Fraction(3, 2), Fraction(2), Fraction(2)]))
    if random.random() < 0.4:  # a proof that trusts small sizes goes wrong here
        bound = apply(
            "if", apply("<", family.n, threshold), bound, bound + random.choice([Fraction(1, 100), Fraction(1)])
        )
    ask = partial(case.ask, cflp_verify.lower_bound, target, cost=cost, anonymous=anonymous)

    def single(sizes: Sizes) -> Result:
        return ask(family.at(sizes).keywords(), at_least=str(bound.value(sizes)))[0]

    (result,) = ask(family.keywords(), at_least=str(bound))
    if result.verdict is Verdict.NOT_FORCED:
        sizes = sizes_of(result)
        case.expect(
            family.where.value(sizes) and not single(sizes).is_proved, result, f"it holds at {write_sizes(sizes)}"
        )
    elif result.verdict is Verdict.PROVED:
        members = family.members(_LARGEST_N)
        for sizes in (members[0], random.choice(members), members[-1]):
            setting = family.at(sizes)
            achieved = LowerBoundProblem(setting, cost, anonymous).best_truthful_ratio(
                partial(adversary.at(setting).next_question, _SLACK)
            )
            holds = achieved > bound.value(sizes) - _SLACK and single(sizes).verdict is not Verdict.NOT_FORCED
            case.expect(holds, result, f"it is escaped at {write_sizes(sizes)}")
    else:
        case.expect(result.verdict is Verdict.UNKNOWN, result, "the adversary is well formed")
