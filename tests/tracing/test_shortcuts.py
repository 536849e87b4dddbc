"""The tracer's shortcuts save paths and change no outcome. docs/lemmas/tracing.md states them."""

from fractions import Fraction
from itertools import product

import numpy as np
import pytest

from cflp_verify import Setting
from cflp_verify.provers.faithfulness import point_of
from cflp_verify.provers.problem import FixedSizeProblem
from cflp_verify.tracing.function import MechanismFunction


def checked_trace(function, n):
    """Trace a function, and check on a grid with many ties that exactly one path applies and gives its value."""
    program = FixedSizeProblem(MechanismFunction("f", function), Setting(n=n)).traced()
    for profile in product(map(Fraction, (-2, 0, 1, 2)), repeat=n):
        point = point_of(profile, {})
        (path,) = [path for path in program.paths if all(map(point.holds, path.conditions))]
        assert point.number(path.value.draws[0].locations[0]) == function(list(profile))
    return program


def test_each_profile_takes_exactly_one_path():
    def branching(x):
        if x[0] < x[1] < x[2]:
            return 7 if x[2] < x[0] else x[1]  # no profile reaches the 7
        return x[2] if x[0] == 1 else x[0]

    assert len(checked_trace(branching, 3).paths) == 5


def test_symmetric_operations_name_no_agent():
    program = checked_trace(lambda x: sorted([*x, 1])[2] + 3 * max(x) - min(x) + sum(x), 3)
    assert program.reads_only_ranks
    assert len(program.paths) == 1
    assert not checked_trace(lambda x: max(x[0], x[1], x[1]), 3).reads_only_ranks


@pytest.mark.parametrize("rank", range(4))
@pytest.mark.parametrize("reverse", [False, True])
def test_a_sort_by_key_takes_one_path_and_keeps_pythons_ties(rank, reverse):
    assert len(checked_trace(lambda x: sorted(x, key=abs, reverse=reverse)[rank], 4).paths) == 1


def test_a_filter_takes_a_path_for_each_count():
    assert len(checked_trace(lambda x: sum([v for v in x if v < 1]), 4).paths) == 5
    assert len(checked_trace(lambda x: max((abs(v) for v in x if v < 1), default=9), 4).paths) == 2
    assert len(checked_trace(lambda x: min((v for v in x if v > 0), default=9), 4).paths) == 2


def test_a_filter_whose_order_is_read_keeps_the_agents_order():
    assert len(checked_trace(lambda x: [*[v for v in x if v < 1], 9][0], 4).paths) == 16


def test_a_mask_takes_a_path_for_each_count():
    def masked(x):
        a = np.array(x, dtype=float)
        return a[a < 1].sum()

    assert len(checked_trace(masked, 4).paths) == 5


@pytest.mark.parametrize(
    ("function", "symmetric"),
    [
        (lambda x: 0 if x[0] < 0 or x[1] < 0 or x[2] < 0 else x[0] + x[1] + x[2], True),
        (lambda x: x[0] + x[1] + 2 * x[2], False),  # only the swap leaves it as it is
        (lambda x: 1 if x[0] < x[1] < x[2] or x[1] < x[2] < x[0] or x[2] < x[0] < x[1] else 0, False),  # the rotation
    ],
)
def test_only_a_symmetric_rule_loses_the_agents_names(function, symmetric):
    assert checked_trace(function, 3).reads_only_ranks == symmetric
