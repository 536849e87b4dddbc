"""Lower bounds with symbolic sizes."""

from fractions import Fraction

import pytest

from cflp_verify import lower_bound

TWO = {"n": "n", "capacities": "c1,c2"}
ADMITTED = "n >= 3, n//2 <= c2 <= c1 < n, c1 + c2 >= n"


def as_in_the_manual(unknown, setting):
    x = [0] + [2] * (setting.n - 1)
    served_at = unknown(x)
    unknown([served_at[0], *x[1:]])


def tires_at_forty(unknown, setting):
    x = [0] + [2] * (setting.n - 1)
    served_at = unknown(x)
    x[0] = served_at[0] if setting.k != 40 else -1
    unknown(x)


def test_the_manuals_adversary_needs_no_change():
    assert lower_bound(as_in_the_manual, m="m", k="k", where="k >= 2", cost="max", at_least=2)
    assert lower_bound(as_in_the_manual, n="n", where="n >= 2", cost="max", at_least=2)


@pytest.mark.parametrize(
    ("adversary", "question", "sizes"),
    [
        (as_in_the_manual, {"m": "m", "k": "k", "where": "m >= 2", "cost": "max", "at_least": 2}, {"k": 1}),
        (as_in_the_manual, {"m": 2, "k": "k", "where": "k >= 2", "cost": "max", "at_least": "2.001"}, {"k": 2}),
        (
            as_in_the_manual,
            {"m": 2, "k": "k", "where": "k >= 2", "cost": "max", "at_least": "2 if k < 25 else 3"},
            {"k": 25},
        ),
        (tires_at_forty, {"m": 2, "k": "k", "where": "k >= 2", "cost": "max", "at_least": 2}, {"k": 40}),
        ("approach-the-middle", {"m": 2, "k": "k", "where": "k >= 3", "at_least": 3}, {"k": 3}),
        ("approach-the-middle", {"m": 2, "k": "k", "where": "k >= 4", "at_least": "3.001"}, {"k": 4}),
        ("approach-the-middle", {**TWO, "where": f"{ADMITTED}, n - c >= 3", "at_least": 3}, {"n": 6, "c1": 3, "c2": 3}),
        ("equal-costs", {"m": 3, "k": "k", "where": "k >= 2", "at_least": "k + 2", "anonymous": True}, {"k": 2}),
        ("equal-costs", {"m": 2, "k": "k", "where": "k >= 3", "at_least": "k - 1"}, {"k": 3}),
        (
            "equal-costs-as-printed",
            {"m": 2, "k": "k", "where": "k >= 3", "at_least": "k - 1", "anonymous": True},
            {"k": 3},
        ),
    ],
)
def test_a_bound_that_fails_somewhere_names_the_smallest_size(adversary, question, sizes):
    (result,) = lower_bound(adversary, **question)
    assert (result.verdict, result.details.get("sizes")) == ("not-forced", sizes)


def test_padding_needs_the_whole_line_and_a_bound_that_ignores_m():
    wide = {"m": "m", "k": "k", "where": "m >= 2, k >= 2", "cost": "max"}
    assert not lower_bound(as_in_the_manual, at_least="2 if m < 50 else 3", timeout=10, **wide)
    assert lower_bound(as_in_the_manual, at_least=2, domain="-10,10", timeout=10, **wide).verdict == "unknown"
    assert not lower_bound(as_in_the_manual, at_least=2, **wide | {"where": "m >= 2, k >= 2 or m >= 6"})


@pytest.mark.parametrize("m", [2, 3])
def test_agents_far_away_take_up_the_further_facilities(m):
    def padded(unknown, setting):
        far_away = [1000] * (setting.n - 2)
        unknown([unknown([0, 2, *far_away])[0], 2, *far_away])

    assert lower_bound(padded, m=m, k=2, cost="max", at_least=2)
    (result,) = lower_bound(as_in_the_manual, m="m", k=2, cost="max", at_least=2)
    assert any("checked at m = 1" in note for note in result.notes)


@pytest.mark.parametrize(
    ("adversary", "question", "bound"),
    [
        ("approach-the-middle", {"m": 2, "k": "k", "where": "k >= 4"}, "3"),
        ("equal-costs", {"m": 2, "k": "k", "where": "k >= 3", "anonymous": True}, "k - 1"),
    ],
)
def test_weakened_costs_prove_a_true_bound_and_no_larger_one(adversary, question, bound):
    """The larger bound differs only at a size that no trial run reaches, so the weakened facts must leave it open."""
    assert lower_bound(adversary, **question, at_least=bound)
    (result,) = lower_bound(adversary, **question, at_least=f"{bound} + (1/100 if k == 6 else 0)")
    assert (result.verdict, result.details.get("sizes")) == ("not-forced", {"k": 6})


THEOREM_7 = "k*(m-1)/2 + 1 if m % 2 == 1 else k*m/2 - 1"


@pytest.mark.parametrize(
    ("adversary", "changes", "verdict"),
    [
        ("equal-costs", {}, "proved"),
        ("equal-costs", {"k": 3, "where": "m >= 2"}, "proved"),
        ("equal-costs", {"anonymous": False}, "not-forced"),
        ("equal-costs-as-printed", {}, "not-forced"),
        ("equal-costs", {"at_least": "k*floor(m/2) + 1"}, "not-forced"),
        (
            "equal-costs",
            {"at_least": f"({THEOREM_7}) + (1/100 if k == 6 else 0)", "where": "2 <= m <= 3, k >= 2"},
            "not-forced",
        ),
    ],
    ids=str,
)
def test_a_bound_that_grows_with_m(adversary, changes, verdict):
    question = {"m": "m", "k": "k", "where": "m >= 2, k >= 2", "at_least": THEOREM_7, "anonymous": True}
    assert lower_bound(adversary, **question | changes).verdict == verdict


def test_a_loop_over_all_agents_says_what_to_write():
    def loops(unknown, setting):
        x = [0 if agent == 0 else 2 for agent in range(setting.n)]
        unknown([unknown(x)[0], *x[1:]])

    assert lower_bound(loops, m=2, k="k", where="k >= 2", cost="max", at_least=2).verdict == "unknown"


def reads_answers_in_a_key(unknown, setting):
    pair = unknown([0] * setting.k + [2] * setting.k)[:2]
    min(pair, key=lambda place: abs(place - pair[0]) + abs(place - pair[1]))


def counts_in_a_key(unknown, setting):
    calls = []
    min(unknown([0] * setting.k + [2] * setting.k), key=lambda _: calls.append(0) or -len(calls))


def takes_the_first_equal_answer(unknown, setting):
    x = [2] * (setting.n - 1) + [0]
    served_at = unknown(x)
    agent = served_at.index(served_at[-1]) if setting.k > 3 else -1
    x[agent] = served_at[agent]
    unknown(x)


def grows_a_list_with_two_names(unknown, setting):
    x = [0]
    y = x
    x += [2] * (setting.n - 1)
    unknown([unknown(x)[0], *y, *[2] * (setting.n - 2)][:1] + [2] * (setting.n - len(y)))


@pytest.mark.parametrize(
    "adversary", [reads_answers_in_a_key, counts_in_a_key, takes_the_first_equal_answer, grows_a_list_with_two_names]
)
def test_lists_of_any_length_behave_as_pythons_do(adversary):
    (result,) = lower_bound(adversary, m=2, k="k", where="k >= 2", cost="max", at_least=2)
    assert result.verdict in ("not-forced", "error")


def test_a_profile_can_be_copied_and_measured():
    def copying(unknown, setting):
        x = [0] + [2] * (setting.n - 1)
        y, served_at = list(x), list(unknown(x))
        y[len(x) - setting.n] = served_at[0]
        unknown(y)

    assert lower_bound(copying, m=2, k="k", where="k >= 2", cost="max", at_least=2)


def test_a_fraction_of_the_agents_is_no_group():
    def quarter(unknown, setting):
        left = max(1, Fraction(1, 4) * setting.n)
        x = [0] * left + [2] * (setting.n - left)
        unknown([unknown(x)[0], *x[1:]])

    assert not lower_bound(quarter, n="2*t + 1", cost="max", at_least="n - 1")


def test_an_adversary_that_raises_at_some_size_is_an_error():
    def overruns(unknown, setting):
        as_in_the_manual(unknown, setting)
        return [0][setting.k > 5]

    assert lower_bound(overruns, m=2, k="k", where="k >= 2", cost="max", at_least=2).verdict == "error"
