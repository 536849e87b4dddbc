"""Written adversaries, at one size."""

import random
from fractions import Fraction
from itertools import permutations, product

import brute_force
import pytest
from cflp_verify.proofs import adversaries

from cflp_verify import Setting, adversary, claims, lower_bound, ratio
from cflp_verify.lower_bounds.constraints import below_bound
from cflp_verify.lower_bounds.distances import DistanceCase
from cflp_verify.symbolic.terms import real
from cflp_verify.symbolic.valuation import Valuation


@adversary
def move_onto_facility(unknown, setting):
    x = [0] + [2] * (setting.n - 1)
    served_at = unknown(x)
    unknown([served_at[0], *x[1:]])


@pytest.mark.parametrize("size", [2, 3])
def test_two_profiles_force_two_and_the_proof_says_how(size):
    (result,) = lower_bound(move_onto_facility, m=size, k=size, cost="max", at_least=2)
    (case,) = result.details["proof"]
    assert result
    assert case["profiles"]["P2"] == f"P1[0], {size * size - 1}@2"
    assert "in P2, agent 0 does not gain by reporting as in P1" in case["uses"]


@pytest.mark.parametrize(
    ("construction", "bound"),
    [(move_onto_facility, Fraction(201, 100)), (lambda unknown: unknown([0, 2, 2, 2]), 2)],
)
def test_surviving_answers_are_truthful_and_below_the_bound(construction, bound):
    result = lower_bound(construction, m=2, k=2, cost="max", at_least=bound)
    assert result.verdict == "not-forced"
    rows = [
        [list(map(Fraction, row[key])) for key in ("profile", "served_at")] for row in result.witness.facts["answers"]
    ]
    for profile, served in rows:
        assert max(abs(x - y) for x, y in zip(profile, served, strict=True)) < bound * brute_force.optimum(
            profile, (2, 2), "max"
        )
    for (profile, served), (_, other) in permutations(rows, 2):
        assert abs(profile[0] - served[0]) <= abs(profile[0] - other[0])


def test_the_limit_argument_proves_three_and_no_more():
    assert lower_bound("approach-the-middle", m=2, k=4, at_least=3)
    assert lower_bound("approach-the-middle", m=2, k=4, at_least="3.001").verdict == "not-forced"
    assert lower_bound("approach-the-middle", m=2, k=3, at_least=3).verdict == "not-forced"


def test_anonymity_is_assumed_only_when_asked_for():
    assert lower_bound("equal-costs", m=3, k=3, at_least=4, anonymous=True)
    assert lower_bound("equal-costs", m=3, k=3, at_least=4).verdict == "not-forced"


def test_a_small_scale_needs_no_change_to_the_adversary():
    def tiny(unknown):
        unknown([unknown([0, Fraction(1, 10**6)])[0], Fraction(1, 10**6)])

    assert lower_bound(tiny, n=2, cost="max", at_least=2)
    assert lower_bound(tiny, n=2, cost="max", at_least="2.01").verdict == "not-forced"


@pytest.mark.parametrize("name", adversaries.__all__)
@pytest.mark.parametrize(
    ("mechanism", "setting"), [("pipm", Setting(m=2, k=3)), ("eig", Setting(n=5, capacities=(4, 2)))]
)
def test_no_shipped_adversary_beats_a_verified_mechanism(name, mechanism, setting):
    for cost in ("social", "max"):
        bound = ratio(mechanism, setting, cost).value + Fraction(1, 1000)
        assert lower_bound(name, setting, cost, at_least=bound, anonymous=True).verdict == "not-forced"


def random_adversary(seed, n):
    chance = random.Random(seed)
    start = [chance.choice([0, 0, 1, 2, 5]) for _ in range(n)]
    moves = [(chance.randrange(n), chance.randrange(n), chance.randrange(5)) for _ in range(3)]

    def construction(unknown):
        x = list(start)
        served = unknown(x)
        for i, j, kind in moves:
            if kind == 0:
                x[i], x[j] = x[j], x[i]
            elif kind == 1:
                x[i] = served[j] if served[j] > x[i] else x[j] - 1
            else:
                x[i] = [served[i], (served[j] + x[i]) / 2, served[i] - unknown.slack][kind - 2]
            served = unknown(x)

    return construction


VERIFIED = [
    ("pipm", Setting(m=2, k=2)),
    ("eig", Setting(n=4, capacities=(2, 3))),
    ("median", Setting(n=3)),
    ("pmm", Setting(m=3, k=2)),
]


@pytest.mark.parametrize("seed", range(24))
def test_no_random_adversary_beats_a_verified_mechanism(seed):
    (mechanism, setting), cost = VERIFIED[seed % 4], ("social", "max")[seed // 4 % 2]
    bound = ratio(mechanism, setting, cost).value + Fraction(1, 100)
    assert (
        lower_bound(random_adversary(seed, setting.n), setting, cost, at_least=bound, anonymous=True).verdict
        == "not-forced"
    )


@pytest.mark.parametrize(
    ("name", "cost", "bound"), [("move-onto-facility", "max", 2), ("approach-the-middle", "social", 3)]
)
def test_counting_idle_agents_agrees_with_singling_all_out(monkeypatch, name, cost, bound):
    def verdicts():
        return [result.verdict for result in lower_bound(name, n="5..8", m=2, k=4, cost=cost, at_least=bound)]

    reduced, original = verdicts(), DistanceCase._encode
    monkeypatch.setattr(DistanceCase, "_encode", lambda case, everyone: original(case, True))
    assert verdicts() == reduced
    assert "proved" in reduced


def test_the_linear_facts_about_the_slack_follow_from_the_true_one():
    facts = below_bound(real("cost"), real("optimum"), Fraction(3), [Fraction(1, 2), Fraction(2)], real("slack"))

    def holds(cost, optimum, slack):
        return Valuation({"cost": cost, "optimum": optimum, "slack": slack}).holds(facts)

    for optimum, slack in product([Fraction(i, 4) for i in range(12)], [Fraction(1, 100), Fraction(1, 10**6)]):
        assert holds((3 - slack) * optimum, optimum, slack)
        assert holds(3 * optimum, optimum, slack) == (optimum == 0)
    # At an estimate, nothing is lost.
    assert not holds((3 - Fraction(1, 101)) * 2, Fraction(2), Fraction(1, 100))


def approaching(choose):
    """The shipped `approach_the_middle` for k = 4, with `choose` to ask the first profile and pick the mover."""

    def construction(unknown):
        x = [0] * 5 + [2] * 3
        agent, first = choose(unknown, x)
        unknown([*x[:agent], first, *x[agent + 1 :]])
        second = unknown([*x[:agent], first / 2 + 1 - unknown.slack / 100, *x[agent + 1 :]])[agent]
        unknown([*x[:agent], second, *x[agent + 1 :]])

    return construction


def test_naming_tied_agents_does_the_work_of_a_branch():
    def leftmost_by_branching(unknown, x):
        at_zero = unknown(x)[:5]
        return at_zero.index(min(at_zero)), min(at_zero)

    def verdict(choose, bound):
        return lower_bound(approaching(choose), m=2, k=4, at_least=bound).verdict

    def leftmost_by_name(unknown, x):
        return 0, unknown.up_to_names(x)[0]

    assert verdict(leftmost_by_branching, 3) == verdict(leftmost_by_name, 3) == "proved"
    assert verdict(leftmost_by_name, "3.001") == "not-forced"
    assert verdict(lambda unknown, x: (0, unknown(x)[0]), 3) == "not-forced"


@pytest.mark.parametrize(("bound", "verdict"), [("2", "proved"), ("2.01", "not-forced")])
def test_rivals_agree_with_the_formula_for_the_optimum(bound, verdict):
    """A precondition, even one that always holds, makes the prover use rivals."""
    question = {"m": 2, "k": 2, "cost": "max", "at_least": bound}
    assert lower_bound(move_onto_facility, **question).verdict == verdict
    assert lower_bound(move_onto_facility, **question, given=lambda x: len(x) == 4).verdict == verdict


def then(afterwards):
    def construction(unknown, setting):
        move_onto_facility(unknown, setting)
        afterwards(unknown)

    return construction


def asks_forever(unknown):
    while True:
        unknown([0, 1, 2, 3])


def spins(unknown):
    while True:
        pass


@pytest.mark.parametrize(
    ("construction", "verdict", "message"),
    [
        (lambda unknown: None, "error", "asks nothing"),
        (then(lambda unknown: unknown([0, 1])), "error", "2 agents, but the setting has 4"),
        (then(lambda unknown: unknown(["a"] * 4)), "error", "not a list of numbers"),
        (then(lambda unknown: 1 / 0), "error", "ZeroDivisionError"),
        (then(asks_forever), "unknown", "does not end"),
        (then(spins), "unknown", "did not return in time"),
        (then(lambda unknown: unknown([unknown.slack * unknown.slack] * 4)), "unknown", "multiplies"),
    ],
)
def test_a_faulty_adversary_is_never_proved(construction, verdict, message):
    result = lower_bound(construction, m=2, k=2, cost="max", at_least=2, timeout=2)
    assert result.verdict == verdict
    assert message in result.reason


def test_a_question_outside_the_domain_is_an_error():
    assert (
        "outside the domain" in lower_bound(move_onto_facility, m=2, k=2, domain=(0, 1), cost="max", at_least=2).reason
    )
    assert lower_bound(move_onto_facility, m=2, k=2, domain=(0, 2), cost="max", at_least=2)


def test_a_bound_names_its_class_and_says_why_a_mechanism_is_outside_it(write):
    text = 'adversary = "move-onto-facility"\nproperty = "max-lower-bound"\nat_least = 2\nsetting = { n = 2 }'
    (result,) = claims(write("a.toml", f'[[claim]]\n{text}\nmechanism = "left-right-middle"'))
    assert result
    assert result.details["class"] == {"deterministic": True, "truthful": True, "anonymous": False, "may_impose": True}
    assert "deterministic, truthful mechanisms, which may impose a facility" in result.notes[0]
    assert "left-right-middle is a lottery" in repr(result)
