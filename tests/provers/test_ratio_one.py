"""An optimal mechanism is shown on a profile with a positive optimum, or is said to have none."""

import pytest

from cflp_verify import mechanism, ratio

ALL_ZERO = "every cost is 0 on every profile"


def gathered(x):
    return min(x) == max(x)


def far_apart(x):
    return min(x) == max(x) or max(x) - min(x) >= 1000


@mechanism(reports="sorted", assign="blocks")
def own_blocks(x, setting):
    return [x[j * setting.k + (setting.k - 1) // 2] for j in range(setting.m)]


@pytest.mark.parametrize(
    ("name", "question"),
    [
        ("median", {"n": 3}),
        ("median", {"n": 5000}),
        ("median", {"n": 3, "direct": True}),
        ("median", {"n": 3, "domain": ("1/3", "1/2")}),
        ("median", {"n": 3, "given": far_apart}),
        ("midpoint", {"n": 2, "cost": "max"}),
        ("nearest-site", {"n": 1, "sites": (0, 1)}),
        (own_blocks, {"m": 4, "k": 2}),
        ("mean", {"n": 2, "objective": lambda costs: sum(cost * cost for cost in costs)}),
    ],
)
def test_a_ratio_of_1_is_shown_with_a_positive_optimum(name, question):
    (result,) = ratio(name, **question)
    assert (result.verdict, result.value, result.attained, result.notes) == ("proved", 1, True, ())
    assert result.witness.facts["optimum"] != "0"
    assert result.witness.facts["ratio"] == "1"


def test_the_witness_of_a_ratio_of_1_is_still_small():
    assert set(ratio("median", n=3).witness.profile) == {0, 1}


def test_an_additive_error_of_0_is_shown_with_a_positive_optimum():
    (result,) = ratio("median", n=3, additive=True)
    assert (result.value, result.witness.facts["optimum"]) == (0, "1")


def test_a_ratio_of_1_that_is_only_tested_is_shown_with_a_positive_optimum():
    (result,) = ratio(lambda x: sorted(x, key=float)[1] if hash(x[0]) != -1 else 0, n=3)
    assert (result.verdict, result.value) == ("unknown", 1)
    assert result.witness.facts["optimum"] != "0"


@pytest.mark.parametrize(
    ("name", "question"),
    [
        ("median", {"n": 1}),
        ("pmm", {"m": 4, "k": 1}),
        ("median", {"n": 3, "given": gathered}),
        ("median", {"n": "n", "given": gathered, "equals": 1}),
        ("pmm", {"m": 2, "k": "k", "where": "k == 1", "equals": 1}),
        ("pmm", {"m": "m", "k": 1, "equals": 1}),
    ],
)
def test_where_no_optimum_is_positive_the_result_says_so(name, question):
    (result,) = ratio(name, **question)
    (note,) = result.notes
    assert result
    assert ALL_ZERO in note


@pytest.mark.parametrize(
    ("name", "question", "sizes"),
    [
        ("median", {"n": "n"}, "n = 2"),
        ("midpoint", {"n": "n", "cost": "max", "where": "n >= 7", "equals": 1}, "n = 7"),
        ("median", {"n": "n", "given": far_apart, "equals": 1}, "n = 2"),
        (own_blocks, {"m": 4, "k": "k", "equals": 1}, "k = 2"),
    ],
)
def test_at_symbolic_sizes_a_note_gives_a_profile_with_a_positive_optimum(name, question, sizes):
    (result,) = ratio(name, **question)
    (note,) = result.notes
    assert (result.verdict, result.value) == ("proved", "1")
    assert note.startswith(f"at {sizes}, on the profile ")
    assert "the optimum 0," not in note
