"""Searching for lower bounds, the classes that they are about, and proofs about lotteries."""

from fractions import Fraction
from itertools import permutations

import pytest

from cflp_verify import Interrupted, Lottery, bounds, check, claims, lower_bound, objective, preference, ratio

LOTTERY = """
def found(unknown, setting):
    unknown.weigh([0, 2], ratio=1, lies={}, at_least=1)
    unknown.weigh([1, 2], ratio=0, lies={(1, 0): 1, (2, 3): 1}, at_least=1)
    unknown.weigh([1, 3], ratio=1, lies={}, at_least=1)
"""
THREE_HALVES = {"n": 2, "cost": "max", "at_least": "3/2", "randomized": True}
FOUR_LESS_DISTANCE = preference(goal="max")(lambda position, served_at: 4 - abs(position - served_at))


def leave(unknown, setting):
    unknown([0, 1, 2])
    unknown([0, 100, 2])


@pytest.mark.parametrize(
    "question",
    [
        {"m": 3, "k": 2, "cost": "max", "at_least": 2},
        {"m": 2, "k": 4, "cost": "social", "at_least": 3},
        {"m": 3, "k": 2, "cost": "social", "at_least": 3, "anonymous": True},
        {"n": 3, "m": 2, "cost": "max", "at_least": 2, "free": True},
        {"n": 2, "domain": "0,1", "preference": "obnoxious", "at_least": 2},
        {"n": 2, "sites": "0,1", "at_least": 3},
        {"m": 2, "k": 2, "cost": "max", "at_least": "4/3", "randomized": True},
        THREE_HALVES,
    ],
    ids=str,
)
def test_what_is_found_is_saved_and_checks_again_but_proves_no_more(question, tmp_path):
    found = lower_bound(**question, save=tmp_path / "saved.py")
    assert found, found
    saved = f"{tmp_path / 'saved.py'}:found"
    assert lower_bound(saved, **question)
    assert lower_bound(saved, **question | {"at_least": 50}).verdict == "not-forced"


@pytest.mark.parametrize(("randomized", "best"), [(False, 2), (True, Fraction(3, 2))])
def test_a_false_bound_is_unknown_with_the_best_true_one(randomized, best):
    results = lower_bound(n=2, cost="max", at_least=best + Fraction(1, 100), randomized=randomized, timeout=6)
    assert (results.verdict, results.value) == ("unknown", best)


def test_an_interrupted_search_keeps_and_saves_its_best(tmp_path):
    def interrupt(activity, _done, _total):
        if "2 proved" in activity:
            raise KeyboardInterrupt

    with pytest.raises(Interrupted) as stop:
        lower_bound(n=2, cost="max", save=tmp_path / "saved.py", progress=interrupt)
    assert stop.value.results[0].value == 2
    assert lower_bound(f"{tmp_path / 'saved.py'}:found", n=2, cost="max", at_least=2)


def test_saving_never_overwrites_other_code(write):
    mine = write("mine.py", "def f(x): return 0")
    assert "something other" in lower_bound(n=2, cost="max", at_least=2, save=mine).reason
    assert mine.read_text() == "def f(x): return 0"


def test_a_bound_for_free_choice_does_not_hold_for_mechanisms_that_impose():
    question = {"n": 3, "m": 2, "cost": "max", "at_least": "6/5"}
    assert lower_bound(leave, **question, free=True).to_json()["results"][0]["class"]["may_impose"] is False
    assert lower_bound(leave, **question, free=True)
    assert lower_bound(leave, **question).verdict == "not-forced"
    assert "without capacities" in lower_bound(leave, **question, k=2, free=True).reason


def test_names_may_be_chosen_only_once_and_only_if_the_game_ignores_them():
    def twice(unknown, setting):
        unknown([0, 0, 1])
        unknown.up_to_names([0, 0, 2])

    first = objective(lambda values: values[0] + 2 * values[1] + values[2])
    assert "first question" in lower_bound(twice, n=3, at_least=2).reason
    assert (
        "alike"
        in lower_bound(lambda unknown, setting: unknown.up_to_names([0, 0, 1]), n=3, cost=first, at_least=2).reason
    )
    assert lower_bound(n=3, cost=first, at_least=2, randomized=True).verdict == "unknown"


@pytest.mark.parametrize(
    ("old", "new", "verdict"),
    [
        ("", "", "proved"),
        ("3): 1}, at_least=1", "3): 1}, at_least=1.01", "not-forced"),
        ("3): 1}, at_least=1", "3): 1}, at_least=0.99", "not-forced"),
        ("(2, 3): 1", "(2, 3): 2", "not-forced"),
        ("[0, 2], ratio=1", "[0, 2], ratio=0.99", "not-forced"),
        ("[0, 2], ratio=1", "[0, 2], ratio=1.01", "not-forced"),
        ("(2, 3): 1", "(2, 3): -1", "error"),
        ("(2, 3): 1", "(2, 4): 1", "error"),
        ("(1, 0): 1", "(0, 0): 1", "error"),
    ],
)
def test_a_proof_about_lotteries_with_one_number_changed_is_refused(old, new, verdict, write):
    assert lower_bound(f"{write('proof.py', LOTTERY.replace(old, new))}:found", **THREE_HALVES).verdict == verdict


def test_shuffling_keeps_a_mechanism_truthful_and_its_ratio_no_higher():
    def of_the_first_two(x):
        return min(x[0], x[1])

    def shuffled(x):
        return Lottery([(Fraction(1, 6), of_the_first_two(order)) for order in permutations(x)])

    assert check(of_the_first_two, n=3, properties=["truthful"])
    assert check(shuffled, n=3, properties=["truthful", "anonymous"])
    assert ratio(shuffled, n=3).value <= ratio(of_the_first_two, n=3).value


def test_a_proof_about_lotteries_ignores_the_order_of_agents_only_if_the_game_does(write):
    proof = f"{write('proof.py', LOTTERY.replace('[0, 2]', '[2, 0]'))}:found"
    assert lower_bound(proof, **THREE_HALVES)
    (result,) = lower_bound(proof, **THREE_HALVES | {"cost": objective(lambda values: max(values[0], 2 * values[1]))})
    assert (result.verdict, "alike" in result.reason) == ("unknown", True)


@pytest.mark.parametrize(
    ("game", "bound"),
    [
        ({}, "3/2"),
        ({"additive": True}, "1/2"),
        # The least utility is 4 less the maximum cost: 3 at best, and 5/2 on average for a truthful lottery.
        ({"preference": FOUR_LESS_DISTANCE, "objective": "least"}, "6/5"),
        ({"preference": FOUR_LESS_DISTANCE, "objective": "least", "additive": True}, "1/2"),
    ],
)
def test_weights_give_the_bound_for_each_kind_of_measure(game, bound, write):
    proof, question = LOTTERY, {"n": 2, "domain": "0,3", "randomized": True, "objective": "max"} | game
    if "preference" in game:
        proof = proof.replace("3): 1}, at_least=1", "3): 1}, at_least=-7")  # each of its two losses is 4 less
    adversary = f"{write('proof.py', proof)}:found"
    assert lower_bound(adversary, **question, at_least=bound)
    assert lower_bound(adversary, **question, at_least=f"{bound} + 1/1000").verdict == "not-forced"


def test_weights_are_found_for_profiles_that_are_only_named():
    def profiles(unknown, setting):
        for x in ([0, 2], [1, 2], [1, 3]):
            unknown(x)

    assert lower_bound(profiles, **THREE_HALVES)
    assert lower_bound(profiles, **THREE_HALVES | {"at_least": "1.51"}).verdict == "unknown"
    assert "no single answer" in lower_bound(lambda unknown, setting: unknown([0, 1])[0], **THREE_HALVES).reason


def test_a_verified_lottery_refutes_only_a_bound_for_lotteries(write):
    claim = (
        '[[claim]]\nproperty = "max-lower-bound"\nat_least = 2\nmechanism = "left-right-middle"\nsetting = { n = 2 }\n'
    )
    assert claims(write("a.toml", claim + "randomized = true")).verdict == "refuted"
    assert claims(write("b.toml", claim))


def test_bounds_meet_and_are_drawn(write, cli):
    code, (result,) = cli("bounds -m 2 -k 3 --cost social --json --html page.html")
    assert (code, result["lower"], result["upper"], result["value"], "pipm" in result["upper_by"]) == (
        0,
        "2",
        "2",
        "2",
        True,
    )
    page = (write("x", "").parent / "page.html").read_text(encoding="utf-8")
    assert "<svg" in page
    assert "reached by" in page


def test_only_mechanisms_in_the_class_give_the_upper_bound():
    def optimal(x):
        return (min(x) + max(x)) / 2

    results = bounds(n=2, cost="max", mechanism=optimal)
    assert (results.lower, results.upper, "not truthful" in results[0].remarks[0]) == (2, 2, True)
    assert bounds(n=2, cost="max", randomized=True).value == Fraction(3, 2)


@pytest.mark.parametrize(
    ("game", "cause"),
    [
        ({"preference": "obnoxious"}, "unbounded"),
        ({"preference": "closeness", "objective": "least", "domain": "0,2", "randomized": True}, "below 0"),
    ],
)
def test_a_game_with_no_ratios_is_an_error(game, cause):
    (result,) = lower_bound(n=2, at_least=1000, timeout=30, **game)
    assert (result.verdict, cause in result.reason) == ("error", True)
