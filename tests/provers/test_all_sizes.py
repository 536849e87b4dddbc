import math
from fractions import Fraction

import pytest

from cflp_verify import Setting, check, equivalent, mechanism, mechanisms, ratio, run

FROM_TWO = {"k": "k", "where": "k >= 2"}


def pmm_except(condition):
    @mechanism(reports="sorted", assign="blocks")
    def mutant(x, setting):
        return (mechanisms.block_medians if condition(setting.k) else mechanisms.pmm)(x, setting)

    return mutant


@mechanism(reports="sorted", assign="blocks")
def pmm_from_block_end(x, setting):
    k = setting.k
    return [x[0], max(x[k], 2 * x[k - 1] - x[0])]


@mechanism(reports="sorted")
def ig_off_by_one(x, setting):
    return [x[setting.k - 2], x[setting.k]]


def test_the_two_examples():
    assert check("pmm", m=4, k="k")
    assert check("eig", n="n", capacities="c,c", where="2*c>=n, c<n", properties=["truthful", "strong-gsp"])


def test_a_fault_at_one_size_is_refuted_at_that_size():
    mutant = pmm_except(lambda k: k == 37)
    (result,) = check(mutant, m=3, k="k", properties="truthful")
    assert (result.verdict, result.setting) == ("refuted", Setting(m=3, k=37))
    witness, (liar,) = result.witness, result.witness.coalition
    costs = [
        run(mutant, result.setting, row).outcome.cost_to(liar, witness.profile[liar])
        for row in (witness.profile, witness.reported)
    ]
    assert costs[1] < costs[0]
    assert check(mutant, m=3, k="k", where="k != 37", properties="truthful")
    assert ratio(mutant, m=3, equals="k + 1", **FROM_TWO)[0].setting == Setting(m=3, k=37)


def test_the_smallest_failing_size_is_reported():
    assert check(pmm_except(lambda k: k > 20 and k % 7 == 3), m=2, k="k", properties="truthful")[0].setting.k == 24


@pytest.mark.parametrize(
    "claim",
    [
        {"equals": "min(k, 50) + 1"},
        {"equals": "max(k + 1, 2*k - 49)"},
        {"equals": "k + 1 if k <= 50 else k + 2"},
        {"at_most": 51},
        {"at_most": "k + 1 + (50 - k)/k^2"},
    ],
)
def test_a_formula_that_is_right_only_up_to_50(claim):
    (result,) = ratio("pmm", m=2, **claim, **FROM_TWO)
    assert (result.verdict, result.setting, result.value) == ("refuted", Setting(m=2, k=51), 52)


def test_a_formula_in_two_sizes_that_fails_only_far_out():
    sizes = {"n": "n", "m": 2, "k": "k", "where": "2*k >= n, k < n, n >= 3"}
    (result,) = ratio("ig", at_most="max(n-k-1, min(k/(n-k) - 1, 20))", **sizes)
    assert (result.verdict, result.setting) == ("refuted", Setting(23, 2, k=22))


def test_a_proof_names_the_family_that_attains_it():
    (result,) = ratio("pmm", m=4, equals="2*k + 1", **FROM_TWO)
    assert result
    assert "2*k - 1 at 0, 2*k + 1 at 1" in result.notes[0]


def test_a_family_that_misses_some_sizes_is_left_out_or_says_so():
    (result,) = ratio("median", n="n", where="n >= 2", cost="max", equals=2)
    assert result
    assert len(result.notes) == 1 or all("at some sizes only" in note for note in result.notes)
    assert not any("(n)" in note for note in result.notes)


@pytest.mark.parametrize(
    ("name", "sizes", "formula"),
    [
        ("pmm", {"m": 4, **FROM_TWO}, "2*k + 1"),
        ("pmm", {"m": 2, "k": "k"}, "1 if k == 1 else k + 1"),
        ("left-right-middle", {"n": "n", "where": "n >= 2"}, "n/2"),
    ],
)
def test_a_formula_is_found_and_proved(name, sizes, formula):
    result = ratio(name, **sizes)
    assert (result.verdict, result.value) == ("proved", formula)


def test_a_formula_is_found_by_parity():
    @mechanism(reports="sorted")
    def alternates(x, setting):
        return x[0] if setting.n % 2 else x[setting.n // 2]

    result = ratio(alternates, n="n", where="n >= 2")
    assert (result.verdict, result.value) == ("proved", "1 if n % 2 == 0 else n - 1")


def test_a_fit_that_fails_later_stays_a_conjecture():
    (result,) = ratio(pmm_except(lambda k: k == 37), m=2, **FROM_TWO)
    assert (result.verdict, result.value, result.details["conjecture"]) == ("unknown", None, "k + 1")


def test_an_index_that_can_leave_its_range_is_a_finding():
    (result,) = check(mechanism(reports="sorted")(lambda x, setting: x[90 - setting.n]), n="n", where="n > 45")[:1]
    assert result.verdict == "proved"
    (result,) = check(mechanism(reports="sorted")(lambda x, setting: x[2 * setting.n - 90]), n="n", where="n >= 30")
    assert (result.verdict, result.setting) == ("refuted", Setting(90))
    assert "IndexError" in result.witness.story


@pytest.mark.parametrize(
    ("function", "advice"),
    [
        (lambda x: min(v for v in x), "index the sorted reports"),
        (lambda x, setting: sorted(x)[min(range(setting.n))], "index the sorted reports"),
        (lambda x, setting: sorted(x)[math.floor(0.29 * setting.n)], "use // or a Fraction"),
        (lambda x: x[0], "give numeric sizes"),
    ],
)
def test_what_needs_a_fixed_size_is_unknown_with_the_line_and_a_rewrite(function, advice):
    result = check(function, n="n", properties="truthful")
    assert result.verdict == "unknown"
    assert "test_all_sizes.py:" in result.reason
    assert advice in result.reason


def test_sorting_inside_the_function_is_enough():
    assert check(lambda x, setting: min(sorted(x)[math.floor(Fraction(2, 7) * setting.n)], max(x)), n="n")


def test_an_untraceable_function_is_still_refuted_at_a_small_size():
    assert check("mean", n="n", properties="truthful")[0].setting == Setting(2)


@pytest.mark.parametrize(
    ("sizes", "message"),
    [
        ({"m": 2, "k": "k", "where": "k > 3, k < 4"}, "no size meets"),
        ({"m": 2, "k": "k", "where": "2*k == 7"}, "no size meets"),
        ({"n": "n", "capacities": "c,c"}, "serve only"),
        ({"n": "n", "capacities": "c,c", "where": "2*c >= n"}, "refuses this setting"),
        ({"m": 2, "k": "q*q"}, "only sums"),
    ],
)
def test_sizes_that_make_no_sense_are_errors(sizes, message):
    (result,) = check("eig", **sizes)
    assert result.verdict == "error"
    assert message in result.reason


def test_equivalence_for_all_sizes():
    assert equivalent("im", "pipm", m=2, k="k")
    assert equivalent("pmm", pmm_except(lambda k: k == 37), m=2, k="k")[0].setting.k == 37


@pytest.mark.parametrize(
    "function",
    [
        *(getattr(mechanisms, name) for name in ("pmm", "pipm", "im", "eig", "block_medians", "block_midpoints")),
        pmm_from_block_end,
        ig_off_by_one,
        pmm_except(lambda k: k == 4),
    ],
)
def test_all_size_verdicts_agree_with_fixed_sizes(function):
    for name in ("feasible", "truthful", "anonymous"):
        (general,) = check(function, m=2, properties=name, **FROM_TWO)
        fixed = check(function, m=2, k="2..5", properties=name)
        assert general.verdict == fixed.verdict
        assert general or general.setting == next(result.setting for result in fixed if not result)
    for claim in (
        {"cost": "social", "equals": "k - 1"},
        {"cost": "social", "at_most": "k + 1"},
        {"cost": "max", "equals": 2},
    ):
        assert ratio(function, m=2, **claim, **FROM_TWO).verdict == ratio(function, m=2, k="2..5", **claim).verdict


def test_a_size_meets_a_float_as_python_has_it():
    @mechanism(reports="sorted")
    def odd_at_seven(x, setting):
        return (x[0] + x[-1]) / 2 if 7 <= setting.n < 0.07 * 100 else x[math.ceil(setting.n / 2) - 1]

    assert check(odd_at_seven, n="agents", properties="truthful")[0].setting == Setting(7)
    assert check(odd_at_seven, n="n", where="n != 7", properties="truthful")


def test_an_infinite_ratio_for_all_sizes():
    lowest_two = mechanism(reports="sorted")(lambda x: [x[0], x[1]])
    assert ratio(lowest_two, n="n", m=2, where="n >= 3").value == "inf"
    assert ratio(lowest_two, n="n", m=2, where="n >= 2", equals="inf")[0].setting == Setting(2, 2)
    optimal_at_40 = mechanism(reports="sorted")(lambda x, setting: [x[0], x[-1 if setting.n == 40 else 1]])
    assert ratio(optimal_at_40, n="n", m=2, where="n >= 3", equals="inf")[0].setting == Setting(40, 2)


def test_a_value_that_is_only_approached_at_one_size_is_not_called_attained():
    @mechanism(reports="sorted")
    def unattained_at_two(x, setting):
        return min(x[0] + 1, (x[0] + x[-1]) / 2) if setting.n == 2 else x[0]

    (result,) = ratio(unattained_at_two, n="n", where="n >= 2", cost="max", equals=2)
    assert (result.verdict, result.attained, result.details["unattained_at"]) == ("proved", False, ["n = 2"])
    assert ratio(unattained_at_two, n="n", where="n >= 3", cost="max", equals=2).attained


def test_len_is_the_number_of_agents():
    assert check(lambda x: sorted(x)[len(x) // 2], n="n")
    (result,) = check(lambda x: min(x) if len(x) != 30 else (min(x) + max(x)) / 2, n="n", properties="truthful")
    assert (result.verdict, result.setting.n) == ("refuted", 30)
