"""Random draws."""

import random

import numpy as np

from .rows import Group, row

rng = np.random.default_rng(0)


def shuffled(shuffle, items):
    shuffle(items)
    return items


def twice_compared(u):
    return u < 0.75, 1 - 2 * u >= 0.5


COMPARED = "one number, which may be moved, scaled and compared, and no more"
ONE_ROW = "`size` has one dimension"
DRAWS = [
    row("random.choice", lambda x: random.choice(x)),
    row(
        "random.choices",
        lambda x: random.choices(x, k=2),
        lambda x: random.choices(range(3), weights=[1 + abs(v) for v in x]),
        lambda x: random.choices(x, cum_weights=[1, 1, 4]),
    ),
    row("random.sample", lambda x: random.sample(x, 2)),
    row("random.shuffle", lambda x: shuffled(random.shuffle, x)),
    row("random.randrange", lambda x: (x[random.randrange(2)], random.randrange(1, 6, 2))),
    row("random.randint", lambda x: x[random.randint(1, 2)]),
    row("np.random.shuffle", lambda x: shuffled(np.random.shuffle, np.array(x))),
    row("rng.shuffle", lambda x: shuffled(rng.shuffle, x)),
    row("np.random.permutation", lambda x: np.random.permutation(x), lambda x: np.random.permutation(3)),
    row("rng.permutation", lambda x: rng.permutation(x), lambda x: rng.permutation(2)),
    row(
        "np.random.choice",
        lambda x: np.random.choice(x, p=[0.125, 0.25, 0.625]),
        lambda x: np.random.choice(3),
        lambda x: np.random.choice(x, 2, replace=False, p=[0.5, 0.25, 0.25]),
        remark=ONE_ROW,
    ),
    row(
        "rng.choice",
        lambda x: rng.choice(x, size=2),
        lambda x: rng.choice(3, p=[0.5, 0, 0.5]),
        lambda x: rng.choice([x[:2], x[1:]]),
        lambda x: rng.choice(x, 2, replace=False, p=[0.5, 0.25, 0.25]),
        remark=ONE_ROW,
    ),
    row("np.random.randint", lambda x: (np.random.randint(2), np.random.randint(1, 3, size=2)), remark=ONE_ROW),
    row("rng.integers", lambda x: (rng.integers(2), rng.integers(1, 2, size=2, endpoint=True)), remark=ONE_ROW),
    row("random.random", lambda x: twice_compared(random.random()), lambda x: random.random() < x[0], remark=COMPARED),
    row("random.uniform", lambda x: random.uniform(min(x), max(x) + 1) < 0.75, remark=COMPARED),
    row("np.random.random", lambda x: np.random.random() < x[0], remark=COMPARED),
    row("np.random.random_sample", lambda x: np.random.random_sample() / 2 > 0.125, remark=COMPARED),
    row("np.random.rand", lambda x: twice_compared(np.random.rand()), remark=COMPARED),
    row("np.random.uniform", lambda x: np.random.uniform(-1, 3) <= x[0], remark=COMPARED),
    row("rng.random", lambda x: rng.random() + x[0] > 1, remark=COMPARED),
    row("rng.uniform", lambda x: rng.uniform(high=2) < x[0], remark=COMPARED),
    row("random.Random", lambda x: random.Random().choice(x), remark="with no seed"),
    row("random.SystemRandom", lambda x: random.SystemRandom().choice(x), remark="with no seed"),
    row("np.random.default_rng", lambda x: x[np.random.default_rng().integers(3)], remark="with no seed"),
    row("np.random.RandomState", lambda x: x[np.random.RandomState().randint(3)], remark="with no seed"),
]

GROUPS = [
    Group(
        "Random draws",
        "A function that draws is read as a lottery over all its draws. `rng` is a numpy `Generator`.",
        DRAWS,
        draws=True,
    )
]
