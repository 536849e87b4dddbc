"""Code whose meaning rests on numpy's own types: its ints, its truth values and its generators."""

import itertools
import operator
import random
import statistics

import numpy as np
import pytest

from cflp_verify import check, ratio


def clamps_with_vectorize(x):
    return np.median(np.vectorize(lambda v: min(max(v, 0), 1))(x))


def inserts_into_ints(x):
    return np.insert(np.array([0, 10]), 1, x[0])[1]


def pads_ints(x):
    return np.pad(np.array([round(x[0])]), 1, constant_values=x[0])[0]


def stores_in_signs(x):
    y = np.sign(np.array([round(x[0])]))
    y[0] = x[0]
    return y


def stores_in_a_whole_mean(x):
    y = np.array([statistics.mean([round(x[0]), round(x[0])])])
    y[0] = x[0]
    return y


def adds_floats_to_ints(x):
    y = np.zeros(1, dtype=int)
    y += 0 * float(x[0])
    return y


def adds_votes(x):
    a = np.array(x, dtype=float)
    votes = [v > 0.5 for v in a]
    return a.min() if votes[0] + votes[1] == sum(votes[:2]) else a.mean()


def adds_votes_in_place(x):
    a = np.array(x, dtype=float)
    votes = a[0] <= a.max()
    votes += a[1] <= a.max()
    return a.min() if votes == 2 else a.mean()


def asks_if_true(x):
    a = np.array(x, dtype=float)
    return a.min() if (a[0] <= a.max()) is True else a.mean()


def chooses_a_pair(x):
    return np.random.choice([(min(x), max(x)), (max(x), min(x))])[0]


def samples_an_array(x):
    return random.sample(np.array(x, dtype=float), 1)


def mixes_the_generators(x):
    return sorted(x)[np.random.default_rng().randint(0, 2)]


def weighs_in_objects(x):
    w = np.zeros(len(x), dtype=object)
    w[:] = 1 / len(x)
    return min(x) + sum(w * (np.array(x) - min(x)))


def writes_to_a_column_of_zeros(x):
    table = np.array([[0, v] for v in sorted(x)])
    w = table[:, 0]
    w[-1] = 0.5
    return table[0, 1] + w[-1] * (table[-1, 1] - table[0, 1])


def writes_through_flat(x):
    y = np.zeros(1, dtype=int)
    y.flat[0] = x[0]
    return y


def accumulates_votes(x):
    a = np.array(x, dtype=float)
    *_, count = itertools.accumulate(v >= a.min() for v in a)
    return a.min() if count == len(x) else a.mean()


def matches_true(x):
    a = np.array(x, dtype=float)
    match a[0] >= a.min():
        case True:
            return a.min()
    return a.mean()


def inverts_a_flag_by_rank(x):
    a = np.array(x, dtype=float)
    return a.min() if ~np.array([True] * len(x))[np.argmin(a)] else a.mean()


def inverts_an_operator(x):
    a = np.array(x, dtype=float)
    return a.mean() if not ~operator.ge(a[0], a.min()) else a.min()


def compares_a_count(x):
    a = np.array(x, dtype=float)
    left = sum(v <= a.max() for v in a)
    return a.min() if (left > 0) + (left > 1) == 2 else a.mean()


def asks_for_numpys_float(x):
    return sum(x) / len(x) if isinstance(np.linspace(0, 1, 3)[1], np.floating) else min(x)


def asks_if_a_count_is_an_int(x):
    a = np.array(x, dtype=float)
    return min(x) if isinstance(sum(v > a.mean() for v in a), int) else a.mean()


def matches_numpys_float(x):
    match np.array([0.5, 0.5])[0]:
        case np.floating():
            return sum(x) / len(x)
    return min(x)


def inverts_a_coin(x):
    return min(x) if ~np.random.choice([True, False]) else sum(x) / len(x)


def adds_a_chosen_pair(x):
    pair = np.random.default_rng().choice([(min(x), max(x)), (max(x), min(x))])
    pair = pair + pair[::-1]
    return pair[0] / 2 if len(pair) == 2 else pair[0]


@pytest.mark.parametrize(
    "function",
    [
        clamps_with_vectorize,
        inserts_into_ints,
        pads_ints,
        stores_in_signs,
        stores_in_a_whole_mean,
        adds_floats_to_ints,
        adds_votes,
        adds_votes_in_place,
        asks_if_true,
        chooses_a_pair,
        samples_an_array,
        mixes_the_generators,
        weighs_in_objects,
        writes_to_a_column_of_zeros,
        writes_through_flat,
        accumulates_votes,
        matches_true,
        inverts_a_flag_by_rank,
        inverts_an_operator,
        compares_a_count,
        asks_for_numpys_float,
        asks_if_a_count_is_an_int,
        matches_numpys_float,
        inverts_a_coin,
        adds_a_chosen_pair,
    ],
)
def test_what_numpy_really_does_is_not_proved_truthful(function):
    assert not check(function, n=3, properties="truthful", timeout=2)


def test_a_draw_can_be_compared_in_a_filter():
    def threshold(x):
        draw = random.random()
        return max([v for v in x if draw < 0.5], default=min(x))

    assert check(threshold, n=3, properties="truthful")


def test_weights_of_zero_over_zero_are_infeasible():
    def by_distance(x):
        a = np.array(x, dtype=float)
        return np.random.choice(a, p=(a - a.min()) / (a - a.min()).sum())

    assert check(by_distance, n=2, properties="feasible").verdict == "refuted"


def test_truth_values_that_mean_the_same_in_numpy_are_proved():
    def majority(x):
        a = np.array(x, dtype=float)
        votes = [v > 0.5 for v in a]
        wins = sum(votes) > len(x) / 2
        return 1 if wins else 0

    assert check(majority, n=5, properties="truthful")


def indexes_by_parity(x):
    a, even = np.sort(x), len(x) % 2 == 0
    return (a[len(x) // 2], a[len(x) // 2 - 1])[even]


def indexes_by_a_coin(x):
    return [np.min(x), np.max(x)][random.random() < 0.5]


def overwrites_a_phantom(x):
    phantoms = np.linspace(0, 1, 3)
    phantoms[1] = min(x)
    return np.median(phantoms)


def overwrites_a_clipped_entry(x):
    a = np.clip(np.array(x, dtype=float), 0, 1)
    a[0] = 0.5
    return np.median(a)


@pytest.mark.parametrize(
    "function", [indexes_by_parity, indexes_by_a_coin, overwrites_a_phantom, overwrites_a_clipped_entry]
)
def test_pythons_truth_values_and_arrays_of_floats_are_proved(function):
    assert check(function, n=3, properties="truthful")


def test_a_preference_computes_with_numpys_truth_values():
    def distance(position, served_at):
        gap = np.float64(position - served_at)
        left = gap < 0
        return left * -gap + ~left * gap

    assert check("median", n=3, properties="truthful", preference=distance)
    assert ratio("leftmost", n=3, preference=distance).value == 2
