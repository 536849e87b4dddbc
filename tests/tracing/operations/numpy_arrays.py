"""The operators, subscripts and methods of numpy's arrays and numbers."""

import copy
import operator

import numpy as np

from .numpy_functions import floats, ints, stored, table, written_through
from .rows import Group, also_sorted, of_four, opaque, refused, row

WEIGHTS = np.array([1.0, 2.0, 4.0])


def in_place(operation, a, other):
    """A view sees the change only if it is made in place."""
    view = a[:]
    return operation(a, other), view


def adds_to_some(x):
    a = floats(x)
    a[a > 0] += 1
    a[[0, 0]] += 2
    a[1:] -= a[:-1]
    return a


def sorts_an_array(x):
    y = np.array(x)
    y.sort()
    return y[len(y) // 2]


def after(a, change):
    return change(a), a


def order(x):
    return np.argsort(x, kind="stable")


OPERATORS = [
    row(
        "a + b",
        lambda x: (floats(x) + x, 1 + ints(x), x[0] + ints(x), WEIGHTS + x[0], WEIGHTS + floats(x), +floats(x)),
        also_sorted(lambda x: np.abs(np.array(x) * np.float64(0.5) - 1).sum() + np.max(x) * np.int64(2)),
    ),
    row(
        "a - b",
        lambda x: (floats(x) - x[0], 1 - ints(x), x - table(x), -ints(x), abs(floats(x))),
        of_four(lambda x: np.abs(np.array(x)[:, None] - np.array([0, 1])).min(axis=1).mean()),
    ),
    row("a * b", lambda x: (2 * ints(x), ints(x) * 0.5, floats(x) * x), lambda x: (floats(x) > 0) * floats(x)),
    row("a / b", lambda x: (ints(x) / 2, x[0] / WEIGHTS, 1 / (1 + abs(floats(x))))),
    row("a // b", lambda x: (ints(x) // 2, floats(x) // -2, x[0] // WEIGHTS)),
    row("a % b", lambda x: (ints(x) % -2, floats(x) % 2, x[0] % WEIGHTS)),
    row("a ** k", lambda x: (ints(x) ** 2, floats(x) ** 3), opaque(lambda x: (2.0 ** floats(x))[0])),
    row("a @ b", lambda x: (table(x) @ WEIGHTS, WEIGHTS @ floats(x), [1, 2] @ table(x), ints(x) @ [1, 2, 3])),
    row(
        "a < b",
        lambda x: [relation(floats(x[:1]), x[1]) for relation in (operator.lt, operator.le, operator.gt, operator.ge)],
        lambda x: x[0] < WEIGHTS,
    ),
    row("a == b", lambda x: (floats(x[:2]) == x[2], x[2] != floats(x[:2]))),
    row("a & b", lambda x: (floats(x[:2]) > 0) & (floats(x[:2]) < 1)),
    row("a | b", lambda x: (floats(x[:2]) > 0) | [True, False]),
    row("a ^ b", lambda x: (floats(x[:2]) > 0) ^ True),
    row("~a", lambda x: ~(floats(x[:2]) > 0)),
    row(
        "a += b",
        lambda x: [in_place(each, floats(x), 2) for each in (operator.iadd, operator.isub, operator.imul)],
        lambda x: [in_place(each, floats(x), 2) for each in (operator.itruediv, operator.imod, operator.ipow)],
        lambda x: (in_place(operator.ifloordiv, ints(x), 2), in_place(operator.iand, floats(x[:1]) > 0, True)),
        lambda x: x[0] or in_place(operator.itruediv, ints(x), 2),
        adds_to_some,
    ),
    row("v in a", lambda x: (x[0] in floats(x[1:]), 1 in table(x))),
    row("for v in a", lambda x: ([*floats(x)], [*table(x)], [*reversed(ints(x))], len(table(x)))),
    row(
        "float(a)",
        lambda x: (float(np.array(x[0])), int(np.array(x[0])), bool(floats(x[:1])), copy.copy(table(x))),
        lambda x: x[0] or bool(floats(x)),
    ),
    row(
        "a[i]",
        lambda x: (floats(x)[-1], table(x)[1, 2], table(x)[:, None, 0], table(x)[..., 1], table(x)[[1, 0], [0, 2]]),
        lambda x: [written_through(table(x), lambda a, i=i: a[i]) for i in (0, [0], slice(1), (..., slice(0, 3, 2)))],
        lambda x: (floats(x)[order(x)], table(x).T[order(x)], table(x).T[order(x), 1], WEIGHTS[np.argmin(x)]),
        lambda x: (table(x)[:, order(x)], written_through(table(x).T, lambda a: a[np.argmin(x)])),
        lambda x: (floats(x)[floats(x) > 0], table(x)[:, floats(x) > 0], WEIGHTS[floats(x) > 0]),
        lambda x: (floats(x)[floats(x) > 0].sum(), floats(x)[floats(x) > 0].size),
        lambda x: (floats(x)[np.array(np.argmin(x))], floats(x)[:2][np.argmax(x)]),
        remark="i is a number, a slice, a list, a mask or the result of a sort",
    ),
    row(
        "a[i] = v",
        lambda x: (stored(floats(x), 0, 1), stored(ints(x), slice(2), x[1:]), stored(table(x), (..., 0), x[:2])),
        lambda x: (stored(floats(x), floats(x) > 0, 9), stored(ints(x), floats(x) > 0, x[0])),
        lambda x: stored(floats(x), floats(x) > 0, floats(x)[floats(x) > 0] * 2),
        lambda x: (stored(np.zeros(3, int), order(x), [0.5, 1.5, -2.5]), stored(floats(x), np.argmin(x), 9)),
        lambda x: (stored(np.zeros(3), order(x)[[0, 0]], [1, 2]), stored(table(x).T, order(x)[:1], x[:2])),
        lambda x: x[0] or stored(floats(x), slice(2), x),
        remark="i is a number, a slice, a list, a mask or the result of a sort",
    ),
]

SAME = "as the function of the same name"
METHODS = [
    row("a.shape", lambda x: (table(x).shape, np.array(x[0]).shape)),
    row("a.ndim", lambda x: table(x).ndim),
    row("a.size", lambda x: table(x).size),
    row("a.dtype", lambda x: (floats(x).dtype == np.float64, ints(x).dtype.kind, (floats(x) > 0).dtype.name)),
    row("a.T", lambda x: written_through(table(x), lambda a: a.T)),
    row(
        "a.astype",
        lambda x: (floats(x).astype(int), ints(x).astype(float), floats(x[:1]).astype(bool), ints(x).astype(object)),
        lambda x: [written_through(floats(x), lambda a, c=c: a.astype(float, copy=c)) for c in (True, False)],
        lambda x: (floats(x[:2]) > 0).astype(int),
    ),
    row("a.tolist", lambda x: (table(x).tolist(), ints(x).tolist(), order(x).tolist(), np.array(x[0]).tolist())),
    row("a.item", lambda x: (floats(x[:1]).item(), ints(x).item(1), table(x).item(1, 2))),
    row("a.fill", lambda x: (after(table(x), lambda a: a.fill(x[0])), after(ints(x), lambda a: a.fill(x[0])))),
    row("a.flatten", lambda x: (written_through(table(x), lambda a: a.flatten()), table(x).flatten("F"))),
    row("a.copy", lambda x: written_through(table(x), lambda a: a.copy()), remark=SAME),
    row("a.reshape", lambda x: written_through(table(x), lambda a: a.reshape(3, 2)), remark=SAME),
    row("a.ravel", lambda x: [written_through(a, lambda a: a.ravel()) for a in (table(x), table(x).T)], remark=SAME),
    row("a.squeeze", lambda x: (np.array([x]).squeeze(), floats(x[:1]).squeeze()), remark=SAME),
    row("a.transpose", lambda x: table(x).transpose(1, 0), remark=SAME),
    row("a.swapaxes", lambda x: table(x).swapaxes(0, 1), remark=SAME),
    row("a.diagonal", lambda x: table(x).diagonal(1), remark=SAME),
    row("a.take", lambda x: (floats(x).take([2, 0]), floats(x).take(order(x))), remark=SAME),
    row("a.repeat", lambda x: table(x).repeat([1, 2], axis=0), remark=SAME),
    row("a.clip", lambda x: (floats(x).clip(0, 1), ints(x).clip(max=0.5), WEIGHTS.clip(x[0])), remark=SAME),
    row("a.round", lambda x: (floats(x).round(), floats(x).round(1)), remark=SAME),
    row("a.min", lambda x: (floats(x).min(), table(x).min(0)), remark=SAME),
    row("a.max", lambda x: (ints(x).max(), table(x).max(axis=1, keepdims=True)), remark=SAME),
    row(
        "a.sum",
        lambda x: (table(x).sum(1), (floats(x) > 0).sum(), floats(x).sum(dtype=int), ints(x).sum(dtype=float)),
        of_four(lambda x: sum(1 for v in x if v > 0.5) + (np.array(x) <= 0).sum() + all(v < 2 for v in x)),
        refused(lambda x: table(x).sum((0, 1))),
        remark=SAME,
    ),
    row("a.prod", lambda x: table(x).prod(0), remark=SAME),
    row(
        "a.mean",
        lambda x: (ints(x).mean(), table(x).mean(0), (floats(x) > 0).mean(), floats(x).mean(dtype=int)),
        remark=SAME,
    ),
    row("a.var", lambda x: (floats(x).var(ddof=1), table(x).var(0)), remark=SAME),
    row("a.std", opaque(lambda x: floats(x).std()), remark=SAME),
    row("a.any", lambda x: (floats(x) > 0).any(), remark=SAME),
    row("a.all", lambda x: (floats(x) > 0).all(), remark=SAME),
    row("a.argmin", lambda x: table(x).argmin(1), remark=SAME),
    row("a.argmax", lambda x: floats(x).argmax(), remark=SAME),
    row("a.cumsum", lambda x: table(x).cumsum(1), remark=SAME),
    row("a.cumprod", lambda x: floats(x).cumprod(), remark=SAME),
    row("a.dot", lambda x: (table(x).dot(WEIGHTS), WEIGHTS.dot(x)), remark=SAME),
    row("a.argsort", lambda x: floats(x).argsort(kind="stable"), remark=SAME),
    row("a.argpartition", lambda x: x[floats(x).argpartition(1)[1]], remark=SAME),
    row("a.searchsorted", lambda x: (np.sort(x).searchsorted(0.5, "right"), WEIGHTS.searchsorted(x[0])), remark=SAME),
    row(
        "a.sort",
        also_sorted(sorts_an_array),
        lambda x: (after(table(x), lambda a: a.sort(axis=0)), after(floats(x), lambda a: a[::-1].sort())),
        lambda x: x[0] or floats(x).sort(axis=None),
        remark="in place",
    ),
    row("a.partition", lambda x: after(floats(x), lambda a: a.partition(1)), remark="in place"),
]

NUMBERS = [
    row(
        "a[0] + v",
        lambda x: (floats(x)[0] + 1, ints(x)[0] * 2, ints(x)[0] / 2, x[0] - ints(x)[1], ints(x)[0] // 2),
        lambda x: (round(floats(x)[0]), round(floats(x)[0], 1), round(ints(x)[0]), abs(ints(x)[0]), ints(x)[0] ** 2),
        lambda x: (floats(x)[0] * np.array([1, 2]), WEIGHTS - ints(x)[0]),
        lambda x: (
            x - np.median(x),
            np.min(x) - (1, 2),
            np.max(x) + range(2),
            np.mean(x) ** [1, 2],
            len(x / np.std(x)),
        ),
        lambda x: x[0] or [1] * np.min(x),
    ),
    row(
        "a[0] < v",
        lambda x: ((floats(x)[0] > 0) + (floats(x)[1] > 0), ~(floats(x)[0] > 0), sum(v > 0 for v in floats(x)[:2])),
        lambda x: (np.min(x) + 0.0 == [0, 0.5], x[:2] > np.mean(x), np.argmin(x) != (0, 1), np.max(x) == "a"),
    ),
    row("a[0].item", lambda x: (floats(x)[0].item(), ints(x)[0].item(), np.argmin(x).item())),
    row("a[0].tolist", lambda x: (floats(x)[0].tolist(), ints(x)[0].tolist())),
    row("a[0].astype", lambda x: (floats(x)[0].astype(int), ints(x)[0].astype(float))),
    row("a[0].round", lambda x: (floats(x)[0].round(), floats(x)[0].round(1))),
    row("a[0].clip", lambda x: (floats(x)[0].clip(0, 1), np.argmin(x).clip(0, x[0]))),
    row(
        "a[0].shape",
        lambda x: [(v.shape, v.ndim, v.size, v.dtype.name, v.T, v.copy(), v.reshape(1), v.sum()) for v in ints(x)[:1]],
        remark="and the other attributes of an array, as in numpy",
    ),
]

GROUPS = [
    Group(
        "numpy: operators and methods",
        "`a` and `b` are arrays, and `a[0]` stands for any of numpy's own numbers.",
        OPERATORS + METHODS + NUMBERS,
    )
]
