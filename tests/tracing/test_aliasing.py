"""Code whose meaning rests on aliases, views, identity or a caught error.

A `manipulable_` function is the median, except in a narrow window that only a faithful trace finds.
"""

import dataclasses

import numpy as np
import pytest

from cflp_verify import check


def med(x):
    return sorted(x)[len(x) // 2]


def out(x, bad):
    m = med(x)
    return m + (max(x) - m) / 2 if bad and 0.4101 < m < 0.4102 else m


def _collect(acc, x, m):
    acc += [v for v in x if v >= m]


def manipulable_iadd_bag(x):
    right = []
    _collect(right, x, med(x))
    return out(x, len(right) > 0)


def manipulable_iadd_chosen(x):
    groups = [[v] for v in x]
    merged = []
    alias = merged
    merged += min(groups, key=lambda g: g[0])
    return out(x, len(alias) > 0)


def manipulable_tuple_identity(x):
    recs = list(enumerate(x))
    first = min(recs, key=lambda r: r[1])
    rest = [r for r in recs if r is not first]
    return out(x, len(rest) < len(x))


def manipulable_row_write(x):
    a = np.array(x, dtype=float)
    served = np.zeros((len(x), 2))
    served[np.argmin(a)][0] = 1
    return out(x, served.sum() > 0)


def manipulable_add_at(x):
    load = np.zeros(2)
    np.add.at(load, [0, 1, 1], 1)
    return out(x, load[1] > 0)


def manipulable_ravel_view(x):
    z = np.zeros((2, 2))
    np.ravel(z)[0] = 1
    return out(x, z[0, 0] > 0)


def manipulable_put_along(x):
    z = np.zeros((2, 2))
    np.put_along_axis(z, np.array([[0], [1]]), 1, axis=1)
    return out(x, z.sum() > 0)


def manipulable_where_out(x):
    z = np.full(3, 7.25)
    np.divide(np.ones(3), 2.0, out=z, where=np.array([True, False, False]))
    return out(x, z[2] == 7.25)


def manipulable_ior_chosen(x):
    groups = [{i} for i in range(len(x))]
    g = groups[min(range(len(x)), key=lambda i: x[i])]
    g |= {99}
    return out(x, any(99 in h for h in groups))


def manipulable_isub_chosen(x):
    cs = [np.array([float(v)]) for v in x]
    c = min(cs, key=lambda c: c[0])
    c -= 1
    return out(x, min(d[0] for d in cs) < min(x) - 0.5)


def manipulable_where_int(x):
    a = np.array(x, dtype=float)
    b = np.where(a > a.max(), a, 0)
    b[0] = 0.5
    return out(x, b[0] > 0)


def manipulable_invert_scalar(x):
    a = np.array(x, dtype=float)
    if ~(a.max() >= a.min()):
        return med(x)
    return out(x, True)


def manipulable_keepdims(x):
    a = np.array(x, dtype=float)
    M = a[:, None] + np.zeros(len(x))
    return out(x, (M - np.minimum.reduce(M, axis=1, keepdims=True)).max() == 0)


def manipulable_ragged(x):
    s = sorted(x)
    best = min([([s[-1] + 1], [s[0], s[0]]), ([s[0], s[0]], [s[0]])])
    return out(x, len(best[0]) == 2)


def manipulable_mask_iand(x):
    a = np.array(x, dtype=float)
    keep = a >= a.min()
    alias = keep
    keep &= a > a.max()
    return out(x, not alias.any())


def manipulable_swallow_index(x):
    try:
        used = np.zeros(len(x), dtype=bool)
        used[np.argsort(x)[:2]] = True
        return out(x, True)
    except IndexError:
        return med(x)


def manipulable_zero_div(x):
    a = np.array(x, dtype=float)
    try:
        (a[:1] + 1) / (a[:1] - a[:1])
    except ZeroDivisionError:
        return med(x)
    return out(x, True)


def manipulable_astype_nocopy(x):
    a = np.array(x, dtype=float)
    b = a.astype(float, copy=False)
    b += 1
    return out(x, a[0] > x[0] + 0.5)


@dataclasses.dataclass(order=True)
class P:
    v: float


class Rev(P):
    def __lt__(self, o):
        return self.v > o.v


def manipulable_subclass_lt(x):
    return out(x, sorted(Rev(v) for v in x)[0].v > min(x))


def manipulable_any_short(x):
    try:
        any(v >= x[0] or 1 / (v - v) > 0 for v in x)
    except ZeroDivisionError:
        return med(x)
    return out(x, x[0] > min(x))


def manipulable_shared_iter(x):
    it = iter([1])
    first = max(v for v in x for _ in it)
    return out(x, first > min(x))


def manipulable_np_index_type(x):
    return out(x, not isinstance(np.argsort(x)[0], int))


def manipulable_first_true(x):
    a = np.array(x, dtype=float)
    return out(x, np.argmax(a == a.min()) > 0)


def manipulable_inf_by_rank(x):
    a = np.array(x, dtype=float)
    a[np.argmin(a)] = np.inf
    return out(x, np.isinf(a).any())


def manipulable_padding(x):
    c = np.concatenate([[0], np.array(x, dtype=float), [1]])
    c[:1] += 0.5
    return out(x, c[0] > 0)


def truthful_add_at(x):
    w = np.zeros(len(x))
    np.add.at(w, np.arange(len(x)), 1)
    return med(x) if w.sum() == len(x) else sum(x) / len(x)


def truthful_where_int(x):
    a = np.array(x, dtype=float)
    b = np.where(a > a.max(), a, 0)
    b[0] = np.median(a)
    return b[0]


@dataclasses.dataclass
class A:
    i: int
    p: float


def truthful_concat(x):
    return np.median(np.concatenate([x, np.linspace(0, 1, len(x) + 1)]))


def truthful_concat2(x):
    return np.sort(np.concatenate([x, [0] * 4, [1] * 4]))[(len(x) + 8) // 2]


def truthful_append(x):
    return np.median(np.append(x, [0, 1]))


def truthful_asdict(x):
    s = sorted((A(i, v) for i, v in enumerate(x)), key=lambda a: a.p)
    return dataclasses.asdict(s[len(s) // 2])["p"]


def truthful_pop(x):
    x = list(x)
    x.pop(min(range(len(x)), key=x.__getitem__))
    return min(x)


def truthful_delete(x):
    a = np.array(x)
    return min(np.delete(a, np.argmin(a)))


def truthful_mark(x):
    a = np.array(x)
    left = np.zeros(len(a), dtype=bool)
    left[np.argsort(a)[:2]] = True
    return max(a[left])


def truthful_take(x):
    return np.take(x, np.argsort(x))[len(x) // 2]


def truthful_iadd(x):
    def add(acc):
        acc += [v for v in x if v >= min(x)]

    r = []
    add(r)
    return min(r)


def truthful_rest(x):
    recs = list(enumerate(x))
    first = min(recs, key=lambda r: r[1])
    return min(r[1] for r in recs if r is not first)


def truthful_kmeans_count(x):
    c = np.zeros(1)
    np.add.at(c, np.zeros(len(x), dtype=int), 1)
    return sorted(x)[int(c[0]) - 1 - len(x) // 2]


def named(prefix):
    return [function for name, function in globals().items() if name.startswith(prefix)]


@pytest.mark.parametrize("function", named("manipulable_"))
def test_a_narrow_manipulation_is_never_proved_away(function):
    assert check(function, n=4, properties="truthful").verdict == "refuted"


@pytest.mark.parametrize("function", named("truthful_"))
def test_ordinary_code_is_proved(function):
    assert check(function, n=5, properties="truthful")


def test_nan_follows_numpys_rules():
    def mean_if_apart(x):
        a = np.array(x, dtype=float)
        gaps = abs(a[:, None] - a)
        np.fill_diagonal(gaps, np.nan)
        return a.mean() if np.nanmin(gaps) > 1 else np.median(a)

    assert check(mean_if_apart, n=3, properties="truthful").verdict == "refuted"
