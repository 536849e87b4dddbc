"""Random small mechanisms: the reduced encodings against the direct one, and both against brute force on a grid."""

import random
from fractions import Fraction

import brute_force
import pytest

from cflp_verify import Lottery, Outcome, Setting, check, mechanism, ratio

PROPERTIES = ["feasible", "truthful", "weak-gsp", "strong-gsp", "anonymous"]
SETTINGS = [
    Setting(n=3),
    Setting(n=3, m=2),
    Setting(n=3, m=2, domain=(0, 3)),
    Setting(capacities=(2, 1)),
    Setting(n=3, capacities=(2, 2)),
    Setting(n=3, capacities=(1, 3)),
    Setting(m=3, k=1),
    Setting(n=3, capacities=(1, 2, 1)),
]


def location(chance, depth):
    i, constant = chance.randrange(3), chance.randrange(4)
    if depth == 0:
        return chance.choice([lambda x: x[i]] * 5 + [lambda x: sorted(x)[i], lambda x: constant])
    a, b, c = (location(chance, chance.randrange(depth)) for _ in range(3))
    return chance.choice(
        [
            lambda x: min(a(x), b(x)),
            lambda x: max(a(x), b(x)),
            lambda x: sorted([a(x), b(x), c(x)])[1],
            lambda x: Fraction(a(x) + b(x)) / 2,
            lambda x: a(x) + abs(a(x) - b(x)),
            lambda x: a(x) if b(x) <= c(x) else c(x),
            lambda x: a(x) if b(x) == c(x) else b(x),
        ]
    )


def random_mechanism(seed):
    chance = random.Random(seed)
    setting = SETTINGS[seed % len(SETTINGS)]

    def outcome():
        sites = [location(chance, chance.choice([0, 0, 1, 2])) for _ in range(setting.m)]
        return lambda x: [site(x) for site in sites]

    first, second = outcome(), outcome()
    assignment = chance.sample([j for j, capacity in enumerate(setting.capacities) for _ in range(capacity)], setting.n)
    function = chance.choice(
        [first] * 4
        + [lambda x: Outcome(first(x), assignment), lambda x: Lottery([(0.25, first(x)), (0.75, second(x))])]
    )
    assign = chance.choice(["nearest", "blocks" if setting.capacitated else "free"])
    return mechanism(reports=chance.choice(["sorted", "sorted", "by_agent"]), assign=assign)(function), setting


@pytest.mark.parametrize("seed", range(64))
def test_verdicts_never_contradict_the_grid_or_the_direct_encoding(seed):
    function, setting = random_mechanism(seed)
    outcomes = brute_force.outcomes_on_grid(function, setting, range(4))
    verdicts, direct = (
        {r.property: r.verdict for r in check(function, setting, PROPERTIES, direct=d)} for d in (False, True)
    )
    assert verdicts == direct
    assert set(verdicts.values()) <= {"proved", "refuted"}
    if verdicts["feasible"] == "refuted":
        return
    assert all(outcomes.values())
    for name in ("truthful", "weak-gsp", "strong-gsp"):
        assert verdicts[name] == "refuted" or not brute_force.manipulable(outcomes, name)
    assert verdicts["anonymous"] == "refuted" or brute_force.anonymous(outcomes)
    for cost in ("social", "max"):
        reduced, unreduced = (ratio(function, setting, cost, direct=d) for d in (False, True))
        assert reduced and unreduced
        assert (reduced.value, reduced.attained) == (unreduced.value, unreduced.attained)
        assert reduced.value >= max(outcome.ratio(cost) for outcome in outcomes.values())


@pytest.mark.parametrize("seed", range(12))
def test_collapsing_unread_agents_and_splitting_by_blocks_lose_nothing(seed):
    chance = random.Random(seed)
    setting = [Setting(n=5), Setting(n=5, m=2), Setting(n=5, capacities=(3, 3)), Setting(m=2, k=2)][seed % 4]
    ranks = sorted(chance.sample(range(setting.n), setting.m))
    function = mechanism(reports="sorted", assign="blocks" if setting.capacitated else None)(
        lambda x: [x[r] for r in ranks]
    )
    for cost in ("social", "max"):
        assert ratio(function, setting, cost).value == ratio(function, setting, cost, direct=True).value is not None
    reduced, direct = ([r.verdict for r in check(function, setting, direct=d)] for d in (False, True))
    assert reduced == direct
