from fractions import Fraction as F

import pytest

from cflp_verify import InputError, Lottery, Outcome, Setting, mechanism
from cflp_verify.model.evaluation import Infeasible
from cflp_verify.model.float_rule import from_float
from cflp_verify.model.numbers import read_profile, write_profile
from cflp_verify.tracing.function import MechanismFunction
from cflp_verify.tracing.replay import evaluate


def outcome_of(function, setting, profile, **options):
    return evaluate(MechanismFunction("f", mechanism(**options)(function)), setting, read_profile(profile))


def assignment(*arguments, **options):
    return outcome_of(*arguments, **options).allocations[0].assignment


def test_nearest_goes_left_at_a_tie_while_there_is_room():
    assert assignment(lambda x: [2, 0], Setting(m=2, k=2), "1,0,1,2") == (1, 1, 0, 0)


def test_nearest_takes_equal_locations_by_index():
    assert assignment(lambda x: [5, 5], Setting(capacities=(1, 2)), "9,0,5") == (1, 0, 1)


def test_nearest_never_falls_back_on_a_further_facility():
    with pytest.raises(Infeasible, match="facility 0"):
        outcome_of(lambda x: [0, 9], Setting(m=2, k=1), "0,1")


def test_blocks_fill_in_sorted_order_with_ties_in_agent_order():
    assert assignment(lambda x: [0, 1], Setting(n=3, capacities=(2, 2)), "4,4,0", assign="blocks") == (0, 1, 0)


def test_free_agents_use_the_facility_nearest_their_true_position():
    outcome = outcome_of(lambda x: [0, 10], Setting(n=2, m=2), "0,1")
    assert outcome.cost_to(0, F(9)) == 1
    assert outcome_of(lambda x: [0, 10], Setting(n=2, m=2), "0,1", assign="nearest").cost_to(0, F(9)) == 9


def test_free_needs_a_setting_without_capacities():
    with pytest.raises(InputError, match="without capacities"):
        outcome_of(lambda x: [0, 1], Setting(m=2, k=1), "0,1", assign="free")


def test_an_explicit_assignment_follows_the_order_of_x():
    def explicit(x):
        return Outcome([0, 1], [0, 1, 1])

    assert assignment(explicit, Setting(capacities=(1, 2)), "5,3,4") == (0, 1, 1)
    assert assignment(explicit, Setting(capacities=(1, 2)), "5,3,4", reports="sorted") == (1, 0, 1)
    with pytest.raises(Infeasible, match="given 2 agents"):
        outcome_of(explicit, Setting(capacities=(2, 1)), "5,3,4")


def test_a_lottery_is_judged_on_the_expected_maximum():
    outcome = outcome_of(lambda x: Lottery([(0.5, x[0]), (F(1, 2), x[1])]), Setting(n=2), "0,2")
    assert (outcome.costs, outcome.cost("max"), outcome.cost("social")) == ((1, 1), 2, 2)


def test_ratios_over_zero():
    assert outcome_of(lambda x: x[0], Setting(n=2), "1,1").ratio("social") == 1
    assert outcome_of(lambda x: 0, Setting(n=2), "1,1").ratio("social") == float("inf")


@pytest.mark.parametrize(
    ("returned", "message"),
    [
        ([1], "1 location, but the setting has m = 2"),
        (None, "returned None"),
        ([1, float("nan")], "returned nan"),
        ([1, "2"], "returned a str"),
        ({1, 2}, "returned a set"),
        (Outcome([1, 2], [0]), "list of 2 facility indices"),
        (Outcome([1, 2], [0, -1]), "from 0 to 1"),
        (Lottery([(0.5, [1, 2])]), "sum to 1/2"),
        (Lottery([(2, [1, 2]), (-1, [1, 2])]), "negative probability, -1"),
        (Lottery([1, 2]), "pairs of a probability"),
    ],
)
def test_malformed_outcomes_are_named(returned, message):
    with pytest.raises(InputError, match=message):
        outcome_of(lambda x: returned, Setting(n=2, m=2), "0,1")


@pytest.mark.parametrize(
    ("written", "meant"),
    [
        (0.1, F(1, 10)),
        (1 - 0.95, F(1, 20)),
        (0.1 + 0.2, F(3, 10)),
        (1 / 3, F(1, 3)),
        (1 - 1 / 3, F(2, 3)),
        (1000 / 7, F(1000, 7)),
        (1e-9, F(1, 10**9)),
        (1e20, 10**20),
    ],
)
def test_a_float_is_the_number_that_was_meant(written, meant):
    assert from_float(written) == meant


def test_the_float_rule_holds_during_a_run_and_not_after():
    assert outcome_of(lambda x: sum(x) * (1 / 3), Setting(n=3), "0,0,1").allocations[0].locations == (F(1, 3),)
    assert type(F(1) * 0.5) is float


def test_floats_in_a_profile():
    assert read_profile([0.1, 1 / 3]) == (F(1, 10), F(1, 3))
    assert set(read_profile([0.1] * 10_001)) == {F(0.1)}


def test_profiles_survive_their_shorthand():
    profile = read_profile("20@0, -1/2, 2.5, 3@1e2")
    assert profile == (*[0] * 20, F(-1, 2), F(5, 2), 100, 100, 100)
    assert read_profile(write_profile(profile)) == profile


@pytest.mark.parametrize("text", ["1/0", "1e9999999", "nan", "", "1;;2", "99999999999@0"])
def test_bad_profiles_are_refused(text):
    with pytest.raises(InputError):
        read_profile(text)


def test_k_is_an_error_where_capacities_differ():
    with pytest.raises(InputError, match="equal capacities"):
        _ = Setting(capacities=(2, 3)).k


def test_decorating_again_leaves_the_first_mechanism_alone():
    first = mechanism(reports="sorted")(lambda x: x[0])
    again = mechanism(reports="by_agent")(first)
    assert MechanismFunction("f", first).reports == "sorted"
    assert (first([3, 1]), again([3, 1])) == (1, 3)
