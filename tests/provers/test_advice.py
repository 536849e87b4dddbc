"""Where no proof covers a symbolic size, the result names the cause and a step that works."""

import re

import pytest

RULES = """
import random
import numpy as np
from cflp_verify import mechanism, objective, outward

def mean(x): return sum(x) / len(x)
def loop(x): return min(v for v in x)
def first(x): return x[0]
def choice(x): return random.choice(x)
def with_numpy(x): return np.sort(x)[len(x) // 2]
def root(x): return min(x) + 0 * (abs(max(x)) ** 0.5 > 1)

def loop_by_rank(x): return sorted(x)[0]
def numpy_by_rank(x): return sorted(x)[len(x) // 2]

def everywhere(place):
    @mechanism(assign="blocks")
    def rule(x, setting):
        return outward(setting, 0, [place(x)], right=lambda j, previous: previous)
    return rule

all_mean, all_loop, all_first, all_choice, all_with_numpy = map(everywhere, (mean, loop, first, choice, with_numpy))
all_loop_by_rank = everywhere(loop_by_rank)

@mechanism(assign="blocks")
def facility_loop(x, setting): return [min(x) for _ in range(setting.m)]

@objective
def twice(values): return 2 * sum(values)
"""


@pytest.fixture(autouse=True)
def rules(write):
    write("rules.py", RULES)


def follow_the_advice(cli, question, sizes):
    """Asks at symbolic sizes, and again with the flags that the result suggests. Returns the first reason."""
    _, (result,) = cli(f"{question} {sizes} --json")
    assert result["verdict"] == "unknown"
    flags = re.search(r"numbers or ranges, as in (-.*?), decide", result["reason"])[1]
    _, results = cli(f"{question} {flags} --json")
    assert {each["verdict"] for each in results} == {"proved"}
    return result["reason"]


@pytest.mark.parametrize(("prefix", "sizes"), [("", "-n n"), ("all_", "-m m -k k")])
@pytest.mark.parametrize("name", ["mean", "loop", "first", "choice", "with_numpy"])
def test_the_line_is_named_and_the_suggested_range_is_proved(cli, name, prefix, sizes):
    assert f"`def {name}(x)" in follow_the_advice(cli, f"check rules.py:{prefix}{name} -p feasible", sizes)


@pytest.mark.parametrize("sizes", ["-n n", "-m m -k k"])
def test_an_objective_of_ones_own_is_pointed_to_a_range(cli, sizes):
    name = "median" if sizes == "-n n" else "pmm"
    reason = follow_the_advice(cli, f"ratio {name} --objective rules.py:twice --at-most 100", sizes)
    assert re.search("sum or (the )?maximum", reason)


def test_unequal_capacities_get_flags_that_work(cli):
    follow_the_advice(cli, "check eig -p pareto", "--capacities c,1 --where c==1")
    follow_the_advice(cli, "check rules.py:facility_loop -p pareto", "--capacities c,2 -n 1")


def test_reading_by_rank_gets_the_proof_for_every_size(cli):
    assert "sorted(x)[" in cli("check rules.py:all_loop -m m -k k -p truthful")[1]
    assert "outward(" in cli("check rules.py:facility_loop -m m -k k -p truthful")[1]
    for command in ("loop_by_rank -n n", "numpy_by_rank -n n", "all_loop_by_rank -m m -k k"):
        assert cli(f"check rules.py:{command} -p truthful")[0] == 0


def test_no_range_is_suggested_where_numeric_sizes_fail_too(cli):
    _, (result,) = cli("check rules.py:root -n n -p feasible --json")
    assert "not proved at n = 1 either" in result["reason"]
    assert "ranges" not in result["reason"]
