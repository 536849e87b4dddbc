"""Code as people publish it. Each style is compared with the untouched function, at ties too, and has a twin that is
manipulable only in a narrow window."""

import heapq
import math
import random
import statistics
from collections import Counter, namedtuple
from dataclasses import dataclass
from fractions import Fraction
from itertools import product
from operator import attrgetter, itemgetter

import numpy as np
import pytest
from tracing.operations.python import weighted

from cflp_verify import Lottery, Outcome, Setting, check, equivalent, ratio, run
from cflp_verify.provers.faithfulness import disagreement
from cflp_verify.provers.problem import FixedSizeProblem
from cflp_verify.tracing.function import MechanismFunction

Pair = namedtuple("Pair", "home name")


@dataclass(order=True)
class Resident:
    home: float
    name: str


def low(x):
    return (len(x) - 1) // 2


def through_zeros(x):
    y = np.zeros(len(x))
    for i, v in enumerate(x):
        y[i] = v
    y += 0.5
    y.sort()
    return y[low(x)] - 0.5


def sorts_records(x):
    people = [{"id": i, "at": v} for i, v in enumerate(x)]
    people.sort(key=itemgetter("at"), reverse=True)
    return x[people[len(x) // 2]["id"]]


def weighted_in_numpy(x):
    a, w = np.asarray(x, dtype=float), np.array([2.0] + [1.0] * (len(x) - 1))
    order = np.argsort(a)
    return a[order][np.searchsorted(np.cumsum(w[order]), w.sum() / 2)]


def filters_into_lists(x):
    left = [v for v in x if v <= 1]
    return max(left) if len(left) == len(x) else min(v for v in x if v >= max(x))


def masks(x):
    a = np.array(x, dtype=float)
    return a[a >= a.mean()].max()


def overwrites_by_mask(x):
    a = np.array(x, dtype=float)
    a[a < 0] = 0
    a[a > 8.5] = 8.5
    return np.sort(a)[low(x)]


def picks_by_where(x):
    a = np.array(x)
    return np.sort(np.where(a < 0, 0, np.where(a > 8.5, 8.5, a)))[low(x)]


def halves_the_last_sum(x):
    a, w = np.asarray(x, dtype=float), np.array([2, 1, 2] + [1] * (len(x) - 3))
    sums = np.cumsum(w[np.argsort(a)])
    return np.sort(a)[np.searchsorted(sums, sums[-1] / 2)]


class Voter:
    def __init__(self, home, name):
        self.home, self.name, self.facility = home, name, None

    def __lt__(self, other):
        return (self.home, self.name) < (other.home, other.name)


def prints_with_a_template(x):
    y = sorted(x)[low(x)]
    print("%.3f of %d" % (y, len(x)))  # noqa: UP031
    return y


# Each is truthful.
RULES = {
    "float": lambda x: float(sorted(map(float, x))[low(x)]),
    "dtype": lambda x: np.sort(np.array(x).astype(float))[low(x)].item(),
    "zeros": through_zeros,
    "fabs and isnan": lambda x: min(v + math.fabs(v) - abs(v) for v in x if not math.isnan(v)),
    "root": lambda x: max(math.sqrt(2) / 2, min(x)),
    "round": lambda x: round(min(x), 1),
    "np.round": lambda x: np.round(np.min(x) * 2) / 2,
    "argsort": lambda x: x[np.argsort(x)[low(x)]],
    "argsort of an array": lambda x: np.array(x)[np.array(x).argsort(kind="stable")][low(x)],
    "argmin": lambda x: x[int(np.argmin(x))],
    "partition": lambda x: np.partition(x, low(x))[low(x)],
    "one side of a partition": lambda x: np.partition(np.array(x, dtype=float), 2)[:2].max(),
    "percentile": lambda x: np.percentile(x, 30, method="higher"),
    "quantile": lambda x: np.quantile(np.array(x), [0.5, 1], method="nearest")[0],
    "indices": lambda x: x[sorted(range(len(x)), key=lambda i: -x[i])[1]],
    "enumerate": lambda x: sorted(enumerate(x), key=lambda pair: pair[1])[low(x)][1],
    "named tuples": lambda x: sorted(Pair(v, i) for i, v in enumerate(x))[low(x)].home,
    "dataclasses": lambda x: sorted(Resident(v, str(i)) for i, v in enumerate(x))[low(x)].home,
    "attrgetter": lambda x: max((Resident(v, "") for v in x), key=attrgetter("home")).home,
    "dicts": sorts_records,
    "weights": weighted([3]),
    "float weights": weighted([1.5, 0.5]),
    "numpy weights": weighted_in_numpy,
    "heapq": lambda x: heapq.nlargest(2, x)[1],
    "filter": lambda x: min(filter(lambda v: v <= statistics.median(x), x)),
    "filtered lists": filters_into_lists,
    "mask": masks,
    "a store by mask": overwrites_by_mask,
    "nested where": picks_by_where,
    "where with an infinity": lambda x: np.where(np.array(x) <= np.median(x), x, -np.inf).max(),
    "a mask of distances": lambda x: np.array(x)[np.abs(np.array(x) - min(x)) <= 0].max(),
    "half of the last sum": halves_the_last_sum,
    "argpartition": lambda x: x[np.argpartition(x, low(x))[low(x)]],
    "one side of an argpartition": lambda x: np.array(x)[np.argpartition(x, 2)[:2]].max(),
    "lexsort": lambda x: x[np.lexsort((range(len(x)), x))[low(x)]],
    "nanquantile": lambda x: np.nanquantile(x, 0.5, method="lower"),
    "its own __lt__": lambda x: sorted(Voter(v, -i) for i, v in enumerate(x))[low(x)].home,
    "methods of a number": lambda x: np.min(x).clip(0, 9).copy().astype(float).reshape(1)[0].tolist(),
    "a template": prints_with_a_template,
}


@pytest.mark.parametrize("name", RULES)
def test_the_trace_and_the_replay_equal_the_untouched_function(name):
    function = RULES[name]
    subject = FixedSizeProblem(MechanismFunction(name, function), Setting(n=4))
    program = subject.encoding().program
    for profile in product((-1.5, 0.5, 2.25), (0.5, 2.25), (-1.5, 0.0, 0.5), (0.5, 1.0, 2.25)):
        exact = tuple(map(Fraction, profile))
        assert disagreement(subject.mechanism, program, subject.setting, exact, {}) == ""
        assert subject.run(exact).allocations[0].locations[0] == pytest.approx(function(list(profile)))


@pytest.mark.parametrize("name", RULES)
def test_each_style_is_proved_at_nine_agents_and_its_twin_is_not(name):
    rule = RULES[name]

    def twin(x):
        y = rule(x)
        return y + (max(x) - min(x)) / 1000 if 7.0001 < min(x) < 7.0002 else y

    assert check(rule, n=9, properties="truthful")
    # Beside a rounded constant, a gain that the solver happens to make tiny may be rounding.
    assert check(twin, n=4, properties="truthful").verdict in (
        ["refuted", "unknown"] if name == "root" else ["refuted"]
    )


def by_loop(x, setting):
    order, assignment = sorted(range(len(x)), key=x.__getitem__), [None] * len(x)
    for rank, agent in enumerate(order):
        assignment[agent] = rank // setting.k
    return Outcome([x[order[setting.k - 1]], x[order[setting.k]]], assignment)


def by_array(x, setting):
    order, assignment = np.argsort(x), np.zeros(len(x), dtype=int)
    assignment[order[setting.k :]] = 1
    return Outcome(np.array(x)[order[setting.k - 1 : setting.k + 1]], assignment)


def by_membership(x, setting):
    order = [i for _, i in sorted((v, i) for i, v in enumerate(x))]
    left = order[: setting.k]
    return Outcome([x[left[-1]], x[order[setting.k]]], [0 if i in left else 1 for i in range(len(x))])


def by_set(x, setting):
    order = sorted(range(len(x)), key=x.__getitem__)
    left = set(order[: setting.k])
    return Outcome(sorted(x)[setting.k - 1 : setting.k + 1], [0 if i in left else 1 for i in range(len(x))])


def by_dict(x, setting):
    facility = dict.fromkeys(range(len(x)), 1)
    for agent in sorted(facility, key=x.__getitem__)[: setting.k]:
        facility[agent] = 0
    return Outcome(sorted(x)[setting.k - 1 : setting.k + 1], list(facility.values()))


def by_new_dict(x, setting):
    facility = {}
    for rank, agent in enumerate(sorted(range(len(x)), key=x.__getitem__)):
        facility[agent] = rank // setting.k
    return Outcome(sorted(x)[setting.k - 1 : setting.k + 1], [facility[i] for i in range(len(x))])


def by_ranks(x, setting):
    ranks = {agent: rank for rank, agent in enumerate(sorted(range(len(x)), key=x.__getitem__))}
    return Outcome(sorted(x)[setting.k - 1 : setting.k + 1], [ranks[i] // setting.k for i in range(len(x))])


def test_a_dict_by_rank_keeps_its_order_and_its_gaps():
    def first_key(x):
        ranks = {agent: rank for rank, agent in enumerate(sorted(range(3), key=x.__getitem__))}
        return x[next(iter(ranks))]

    def all_but_one(x):
        places = {agent: x[agent] for agent in sorted(range(3), key=lambda i: x[i] - 1000 * (i == 0))[:2]}
        return places[0]

    assert equivalent(first_key, min, n=3)
    assert "KeyError" in check(all_but_one, n=3, properties="feasible").witness.story


def by_attribute(x, setting):
    voters = [Voter(v, i) for i, v in enumerate(x)]
    for rank, voter in enumerate(sorted(voters)):
        voter.facility = rank // setting.k
    return Outcome(sorted(x)[setting.k - 1 : setting.k + 1], [voter.facility for voter in voters])


def test_a_pattern_does_not_miss_what_was_stored_by_rank():
    def matches(x):
        voters = [Voter(v, i) for i, v in enumerate([*x, -1000])]
        max(voters).facility = sorted(voters)[1].facility = 0
        match voters[-1]:
            case Voter(facility=None):
                return sum(x) / len(x)
        return min(x)

    assert "matches on something" in check(matches, n=2, properties="feasible").reason


def test_an_assignment_made_by_where():
    def split(x, lean=0):
        a = np.array(x, dtype=float)
        return Outcome([a.min(), a.max()], np.where(a <= (a.min() + a.max()) / 2 + lean, 0, 1))

    assert check(split, n=9, m=2, properties="truthful")
    assert check(split, n=4, m=2, properties="truthful", params={"lean": Fraction(1, 1000)}).verdict == "refuted"


@pytest.mark.parametrize(
    "rule", [by_loop, by_array, by_membership, by_set, by_dict, by_new_dict, by_ranks, by_attribute]
)
def test_an_assignment_made_from_an_order(rule):
    def twin(x, setting):
        outcome = rule(x, setting)
        return Outcome([outcome.locations[0] - Fraction(1, 1000), outcome.locations[1]], outcome.assignment)

    assert check(rule, m=2, k=5)
    assert equivalent(rule, "im", m=2, k=2)
    assert check(twin, m=2, k=2, properties="truthful").verdict == "refuted"
    for profile in product((0.0, 1.0, 3.0), repeat=4):
        expected = list(rule(list(profile), Setting(m=2, k=2)).assignment)
        if len(set(profile)) == 4 or rule is not by_array:  # numpy leaves the order of ties open
            subject = FixedSizeProblem(MechanismFunction("f", rule), Setting(m=2, k=2))
            assert list(subject.run(tuple(map(Fraction, profile))).allocations[0].assignment) == expected


def test_ties_in_a_descending_order_are_not_those_of_the_ranks():
    def descending(x):
        assignment = [1] * 4
        for agent in sorted(range(4), key=x.__getitem__, reverse=True)[2:]:
            assignment[agent] = 0
        return Outcome([min(x), max(x)], assignment)

    assert (
        equivalent(descending, lambda x, s: Outcome([min(x), max(x)], by_loop(x, s).assignment), m=2, k=2).verdict
        == "refuted"
    )


def test_an_entry_that_a_partition_leaves_open_is_not_guessed():
    assert "no defined place" in check(lambda x: np.partition(x, 3)[0] * 0, n=5, properties="feasible").reason
    assert not check(lambda x: x[np.argpartition(x, 3)[0]], n=5, properties="feasible")


rng = np.random.default_rng(0)


def roulette(x):
    left = random.random() * 6
    for weight, report in zip((1, 2, 3), x, strict=True):
        left -= weight
        if left < 0:
            return report
    return None


def shuffles(x):
    random.shuffle(x)
    return x[0]


SAMPLERS = {
    "choice": (lambda x: random.choice(x), (1, 1, 1)),
    "choices": (lambda x: random.choices(x, weights=[0.5, 0.25, 0.25])[0], (2, 1, 1)),
    "cumulative": (lambda x: random.choices(x, cum_weights=[1, 1, 4])[0], (1, 0, 3)),
    "randrange": (lambda x: x[random.randrange(1, 3)], (0, 1, 1)),
    "randint": (lambda x: x[random.randint(0, 1)], (1, 1, 0)),
    "two coins": (lambda x: x[0] if random.random() < 0.3 else x[1 + (random.random() >= 0.5)], (6, 7, 7)),
    "roulette": (roulette, (1, 2, 3)),
    "shuffle": (shuffles, (1, 1, 1)),
    "numpy choice": (lambda x: np.random.choice(x, p=[0.1, 0.2, 0.7]), (1, 2, 7)),
    "numpy randint": (lambda x: x[np.random.randint(2)], (1, 1, 0)),
    "numpy rand": (lambda x: x[0] if np.random.rand() > 0.25 else x[2], (3, 0, 1)),
    "a generator": (lambda x: rng.choice(x, size=2, replace=False)[1], (1, 1, 1)),
    "a new generator": (lambda x: x[np.random.default_rng().integers(1, 2, endpoint=True)], (0, 1, 1)),
}


@pytest.mark.parametrize("name", SAMPLERS)
def test_sampling_is_its_lottery(name):
    sampler, weights = SAMPLERS[name]
    shares = [Fraction(weight, sum(weights)) for weight in weights]
    assert equivalent(sampler, lambda x: Lottery(zip(shares, x, strict=True)), n=3)
    random.seed(0)
    np.random.seed(0)
    drawn = Counter(sampler([0, 1, 2]) for _ in range(3000))
    assert [drawn[agent] / 3000 for agent in range(3)] == pytest.approx(shares, abs=0.06)

    def twin(x):
        return sampler(x) + (7.0001 < min(x) < 7.0002)

    assert [check(each, n=3, properties="truthful").verdict for each in (sampler, twin)] == ["proved", "refuted"]


def test_a_draw_that_is_scaled_by_zero_is_zero():
    assert equivalent(
        lambda x: x[0] if random.random() * 0 <= 0 < 1 - 0 * random.random() else x[1], lambda x: x[0], n=2
    )
    assert equivalent(lambda x: x[0] if random.random() * 0 < 0 else x[1], lambda x: x[1], n=2)


def test_drawing_until_a_draw_suits_is_given_up():
    def redraws(x):
        while (agent := random.randrange(len(x))) == 0:
            pass
        return x[agent]

    assert "draw once" in check(redraws, n=2).reason


def proportional(x):
    first = random.choice(x)
    weights = [abs(first - v) for v in x]
    return [first, random.choices(x, weights)[0] if sum(weights) else first]


def test_the_proportional_mechanism():
    assert check(proportional, n="3..4", m=2)


def test_a_twin_that_only_the_cells_find(monkeypatch):
    from cflp_verify.solver import nonlinear

    def twin(x):
        return [y + (7.0001 < min(x) < 7.0002) for y in proportional(x)]

    monkeypatch.setattr(nonlinear, "solve_nonlinear", nonlinear._by_cells)
    assert check(twin, n=3, m=2, properties="truthful").verdict == "refuted"


def test_probabilities_that_do_not_always_sum_to_one():
    def leaks(x):
        share = x[0] * x[0] / (1 + x[0] * x[0])
        return Lottery([(share, x[0]), (1 - share if x[1] != 77 else share, x[1])])

    assert "sum to" in check(leaks, n=2).reason


def test_a_ratio_with_products():
    def leans(x):
        return min(x) + (max(x) - min(x)) * max(x) / 2

    assert ratio(leans, n=2, domain=(0, 1), cost="max", at_most=2)
    assert ratio(leans, n=2, domain=(0, 1), cost="max", at_most=1.99).verdict == "refuted"
    assert ratio(leans, n=2, domain=("1/2", 3), cost="max").value == 3
    assert ratio(leans, n=2, domain=(0, 1), cost="max", equals=2).verdict == "unknown"  # it is not attained


def test_a_division_by_zero_is_found():
    witness = check(lambda x: x[0] / (x[1] - 3 * x[0] - 77), n=2).witness
    assert "ZeroDivisionError" in witness.story


def test_numpys_own_answer_to_zero_over_zero_is_no_failure():
    def shares(x):
        a = np.array(x, dtype=float)
        with np.errstate(all="ignore"):
            return min(x) + 0 * np.nan_to_num((a - a.min()) / (a.max() - a.min())).sum()

    assert check(shares, n=2, properties="feasible")
    assert run(shares, profile=[1, 1])
