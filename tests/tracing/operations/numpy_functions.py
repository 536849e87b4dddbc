"""numpy's functions."""

import math

import numpy as np
from numpy import median as imported_median

from .rows import Example, Group, alike, also_sorted, of_four, opaque, refused, row, untyped


def floats(x):
    return np.array(x, dtype=float)


def ints(x):
    return np.array([round(v) for v in x])


def table(x):
    """Two rows and three columns."""
    return np.array([x, [x[2], 1, -x[0]]], dtype=float)


def written_through(a, rearrange):
    """The result, and then the array after a store into the result, which shows whether that is a view."""
    result = rearrange(a)
    before = result.copy()
    result[...] = 7
    return before, a


def stored(a, index, value):
    a[index] = value
    return a


def into(a, function, *arguments):
    return function(*arguments, out=a) is a, a


def diagonal_filled(a, value):
    np.fill_diagonal(a, value)
    return a


MAKING = [
    *alike(
        "np.array np.asarray np.asanyarray np.ascontiguousarray",
        lambda f, x: (f(x), f(x, dtype=int), f(x, float), f([x, [1, 2, 3]]), f(x[0]), f(tuple(x), dtype=object)),
        lambda f, x: f(x[:2], dtype=bool),
        lambda f, x: written_through(floats(x), f),
        lambda f, x: written_through(table(x).T, f),
        lambda f, x: written_through(ints(x), lambda a: f(a, dtype=float)),
        refused(lambda f, x: f(x, dtype=np.float32)),
    ),
    row("np.fromiter", lambda x: (np.fromiter((v / 2 for v in x), float), np.fromiter(x, dtype=int))),
    *alike("np.float64 np.int64", lambda f, x: (f(x[0]), f(x), f(), f(x[0]) / 2, f(x[0] < 1))),
    *alike(
        "np.zeros np.ones",
        lambda f, x: (stored(f(3), 0, x[0]), stored(f((2, 2), dtype=int), 1, x[:2]), stored(f(2, bool), 0, x[0])),
    ),
    *alike(
        "np.zeros_like np.ones_like",
        lambda f, x: (f(x), stored(f(ints(x)), 0, x[0]), stored(f(table(x), dtype=int), 0, x), f(x, shape=2)),
    ),
    row("np.full", lambda x: (np.full(2, x[0]), np.full((2, 3), x), np.full(2, x[0], dtype=int), np.full(2, 1))),
    row("np.full_like", lambda x: (np.full_like(x, 0.5), np.full_like(ints(x), x[0]), np.full_like([1], x[0], float))),
    row(
        "np.linspace",
        lambda x: (np.linspace(x[0], x[1], 5), np.linspace(0, x[0], 4, endpoint=False), np.linspace(x[0], x[1], 1)),
        lambda x: (np.linspace(x[:2], x[2], 3), np.linspace(round(x[0]), 4, num=3), np.linspace(x[0], 1, 0)),
    ),
    *alike(
        "np.concatenate np.stack np.hstack np.vstack np.column_stack",
        lambda f, x: (f([x, x[::-1]]), f((ints(x), [1, 2, 3])), f([ints(x), floats(x)]), f([table(x), table(x)])),
        lambda f, x: f(table(x)),
    ),
    row("np.r_[v, w]", lambda x: (np.r_[x[0], x, 1], np.r_[ints(x), 0], np.r_[x[0]])),
    row("np.append", lambda x: (np.append(x, 1), np.append(ints(x), x[0]), np.append(table(x), [x], axis=0))),
    row(
        "np.insert",
        lambda x: (np.insert(x, 1, 5), np.insert(ints(x), [0, 2], x[:2]), np.insert(table(x), 1, x[0], axis=1)),
        lambda x: np.insert(np.sort(x[:2]), np.searchsorted(np.sort(x[:2]), x[2]), x[2]),
    ),
    row(
        "np.pad",
        lambda x: (np.pad(x, 1), np.pad(floats(x), (1, 2), constant_values=(0, 1)), np.pad(table(x), 1, "edge")),
        lambda x: (np.pad(ints(x), 1, constant_values=x[0]), np.pad([1, 2], (0, 1), constant_values=x[0])),
        refused(lambda x: np.pad(x, 1, "mean")),
        remark="with constants, or with the entries at the edge",
    ),
    row(
        "np.fill_diagonal",
        lambda x: (diagonal_filled(table(x), np.inf), diagonal_filled(np.zeros((3, 2), int), x[0])),
    ),
    row(
        "np.empty",
        lambda x: (stored(np.empty(3), ..., x), stored(np.empty(2, int), 0, x[0])[0]),
        remark="store each entry before you read it",
    ),
    row(
        "np.empty_like", lambda x: stored(np.empty_like(ints(x)), ..., x), remark="store each entry before you read it"
    ),
]

VIEWS = "a view wherever numpy gives one"
REARRANGING = [
    *alike("np.shape np.ndim np.size", lambda f, x: (f(x), f(table(x)), f(x[0]), f(floats(x)[floats(x) > 0]))),
    row("np.isscalar", lambda x: [np.isscalar(each) for each in (x, x[0], np.sum(x), np.array(x[0]), np.argmin(x))]),
    *alike(
        "np.copy np.ravel np.squeeze np.transpose np.flip np.flipud np.fliplr np.atleast_1d np.atleast_2d",
        lambda f, x: (f([x]), written_through(table(x), f), written_through(table(x).T, f)),
        lambda f, x: f(x[0]) if x[1] else 0,
        remark=VIEWS,
    ),
    row(
        "np.reshape",
        lambda x: (np.reshape(x, (3, 1)), written_through(table(x), lambda a: np.reshape(a, -1))),
        lambda x: written_through(table(x), lambda a: np.reshape(a, (3, 2), order="F")),
        remark=VIEWS,
    ),
    row("np.expand_dims", lambda x: written_through(floats(x), lambda a: np.expand_dims(a, 1)), remark=VIEWS),
    row("np.swapaxes", lambda x: written_through(table(x), lambda a: np.swapaxes(a, 0, 1)), remark=VIEWS),
    row(
        "np.diagonal",
        lambda x: (np.diagonal(table(x)), np.diagonal(table(x), 1)),
        lambda x: x[0] or written_through(table(x), np.diagonal),
        remark=VIEWS,
    ),
    row(
        "np.broadcast_to",
        lambda x: (np.broadcast_to(x, (2, 3)), np.broadcast_to(x[0], 2)),
        lambda x: x[0] or written_through(floats(x), lambda a: np.broadcast_to(a, (2, 3))),
        remark=VIEWS,
    ),
    *alike(
        "np.split np.array_split",
        lambda f, x: (f(floats(x), [1]), f(table(x), 3, axis=1), written_through(table(x), lambda a: f(a, 2)[1])),
        lambda f, x: x[0] or f(floats(x), 2),
        remark=VIEWS,
    ),
    *alike("np.roll np.repeat np.tile np.delete", lambda f, x: (f(x, 2), f(ints(x), 1), f(table(x), 1))),
    row(
        "np.take",
        lambda x: (np.take(x, [2, 0]), np.take(x, 1), np.take(table(x), [1], axis=1), np.take(x, np.argmin(x))),
        lambda x: (np.take(table(x), np.argsort(x, kind="stable")), np.take(table(x).T, np.argmax(x), axis=0)),
        lambda x: written_through(table(x).T, lambda a: np.take(a, np.argmax(x), axis=0)),
        lambda x: np.take(x, floats(x[:2]) > 0),
    ),
    row(
        "np.take_along_axis",
        lambda x: np.take_along_axis(floats(x), np.argsort(x), 0),
        lambda x: np.take_along_axis(table(x), np.argmin(table(x), axis=1)[:, None], axis=1),
        lambda x: x[0] or np.take_along_axis(floats(x), np.argsort(x), 1),
        lambda x: x[0] or np.take_along_axis(floats(x), floats(x) > 0, 0),
    ),
    row(
        "np.apply_along_axis",
        lambda x: (np.apply_along_axis(np.sum, 0, table(x)), np.apply_along_axis(np.sort, 0, table(x))),
        lambda x: (np.apply_along_axis(np.sum, 0, floats(x)), np.apply_along_axis(np.outer, -1, table(x), [1, 2])),
        lambda x: np.apply_along_axis(lambda line: line[0] if line[1] else 1, 1, np.array([[1, 0], [x[0], 1]])),
    ),
]

ENTRY_BY_ENTRY = [
    *alike(
        "np.add np.subtract np.multiply np.minimum np.maximum np.fmin np.fmax",
        lambda f, x: (f(x, 1), f(x[0], x[1]), f(ints(x), 2), f(0.5, ints(x)), f(table(x), x), f(ints(x)[0], True)),
        lambda f, x: (f(x[0], [np.inf, -np.inf, np.nan]), into(floats(x), f, x, 2)),
        lambda f, x: f(floats(x[:1]) > 0, 2),
        lambda f, x: x[0] or into(ints(x), f, x, 0.5),
    ),
    *alike(
        "np.divide np.floor_divide np.remainder",
        lambda f, x: (f(x, 2), f(x[0], -0.75), f(ints(x), -2), f(3, 1 + abs(x[0])), f(table(x), [1, 2, 4])),
    ),
    *alike(
        "np.negative np.positive np.absolute np.abs np.fabs np.square np.floor np.ceil np.rint np.trunc",
        lambda f, x: (f(x[0]), f(ints(x)), f(-table(x) / 2), f([x[0], -np.inf, np.nan])),
        lambda f, x: f(np.where(floats(x[:1]) > 0, x[:1], np.inf)),
    ),
    row(
        "np.sign",
        lambda x: (np.sign(x[:2]), np.sign(x[0])),
        lambda x: np.sign(ints(x[:1])),
        lambda x: np.sign(np.where(floats(x[:1]) > 0, x[:1], np.nan)),
    ),
    *alike(
        "np.round np.around",
        lambda f, x: (f(x), f(x[0]), f(x, 1), f(ints(x) * 5, -1), f(ints(x), decimals=1)),
        lambda f, x: f([x[0], np.inf, np.nan]),
    ),
    row(
        "np.clip",
        also_sorted(lambda x: np.clip(x, 0.5, 1)[0] + np.clip(x[1], x[0], x[2])),
        lambda x: (np.clip(ints(x), 0, 1), np.clip(ints(x), None, 0.5), np.clip(x, [0, 1, 2], np.inf)),
        Example(lambda x: np.clip(x, min=0, max=1), numpy="2.1.0"),
    ),
    *alike(
        "np.less np.less_equal np.greater np.greater_equal np.equal np.not_equal",
        lambda f, x: (f(x[:1], x[1]), f(x[0], x[1]), f(x[0], [np.inf, np.nan])),
    ),
    *alike("np.logical_and np.logical_or np.logical_xor", lambda f, x: (f(x[:1], x[1]), f(x[0] != 0, [True, False]))),
    row("np.logical_not", lambda x: (np.logical_not(x[:2]), np.logical_not(floats(x[:2]) == 0))),
    *alike("np.isnan np.isinf np.isfinite", lambda f, x: (f(x[0]), f(ints(x)), f([x[0], np.inf, np.nan]))),
    row(
        "np.nan_to_num",
        lambda x: (np.nan_to_num([x[0], np.nan]), np.nan_to_num([x[0], np.nan], nan=2), np.nan_to_num(ints(x))),
        lambda x: (np.nan_to_num(x[0]), np.nan_to_num([x[0], -np.inf]) < -1e300),
    ),
    row(
        "np.isclose",
        lambda x: (np.isclose(x[0], x[1]), np.isclose([x[0], np.inf, np.nan], [np.inf, np.inf, np.nan])),
        lambda x: np.isclose(x[:1], x[1], rtol=0.5, atol=0),
        refused(lambda x: np.isclose(x[0], x[1], atol=-1)),
        of_four(lambda x: x[0] if math.isclose(x[1], x[2], abs_tol=0.6) else x[np.isclose(x, 0.5).sum() % 4]),
    ),
    row("np.allclose", lambda x: np.allclose(x, x[0]), lambda x: np.allclose(x, 0, atol=0.5)),
    row("np.array_equal", lambda x: (np.array_equal(x, np.sort(x)), np.array_equal(x, [x]))),
    row("np.isin", lambda x: np.isin(x[:2], [0, x[2]]), lambda x: np.isin(x[0], x[1:])),
    row(
        "np.where",
        lambda x: (np.where(floats(x) > 0, ints(x), 0.5), np.where(x[0], 1, ints(x)), np.where(floats(x) > 0, 1, 0)),
        lambda x: np.where(floats(x) > 0),
        lambda x: np.where(floats(x) > 0, x, np.inf).min(),
        of_four(lambda x: np.where(np.array(x) > 0, x, -1).sum() + np.maximum(x, 0.5)[0]),
    ),
    row(
        "np.select",
        lambda x: (np.select([x[0] < 0, x[0] > 1], [0, 1], x[0]), np.select([floats(x) > 0], [ints(x)])),
        lambda x: np.select([floats(x[:2]) > 1, floats(x[:2]) > 0], [1, x[:2]], default=-1),
        lambda x: x[0] or np.select([floats(x)], [1]),
    ),
    *alike(
        "np.bitwise_and np.bitwise_or np.bitwise_xor",
        lambda f, x: f(floats(x[:1]) > 0, floats(x[1:2]) > 0),
        lambda f, x: f(np.argsort(x, kind="stable"), 1),
        remark="of masks and indices",
    ),
    row(
        "np.invert",
        lambda x: np.invert(floats(x[:2]) > 0),
        lambda x: np.invert(np.argmin(x)),
        remark="of masks and indices",
    ),
    row(
        "np.power",
        lambda x: (np.power(x, 2), np.power(ints(x), 3), np.power(x[0], [0, 1]), np.power(1.0 + abs(x[0]), -1)),
        lambda x: x[0] or np.power(ints(x), -1),
        opaque(lambda x: np.power(floats(x), 0.5)[0]),
        remark="as `v ** k`",
    ),
    *alike(
        "np.sqrt np.exp np.log np.log2 np.log10 np.log1p np.cbrt np.sin np.cos np.tanh np.arctan",
        opaque(lambda f, x: f(x[0]) + f(ints(x))[1]),
        remark="opaque",
    ),
    row("np.hypot", opaque(lambda x: np.hypot(x, 1)[0]), remark="opaque"),
]

UFUNC_METHODS = "of every function above that takes two numbers"
ENTRY_BY_ENTRY += [
    row(
        "np.subtract.outer",
        lambda x: (np.subtract.outer(x, x[:2]), np.minimum.outer(ints(x), table(x)), np.add.outer(x[0], x[1])),
        of_four(lambda x: x[np.abs(np.subtract.outer(x, x)).sum(axis=1).argmin()]),
        remark=UFUNC_METHODS,
    ),
    row(
        "np.add.reduce",
        lambda x: (np.add.reduce(x), np.subtract.reduce(table(x), 1), np.maximum.reduce(table(x), keepdims=True)),
        lambda x: (np.add.reduce(floats(x) > 0), np.logical_or.reduce(x), np.divide.reduce([round(x[0]), 2, 4])),
        remark=UFUNC_METHODS,
    ),
    row(
        "np.maximum.accumulate",
        lambda x: (np.maximum.accumulate(x), np.subtract.accumulate(table(x), axis=1), np.add.accumulate(ints(x))),
        lambda x: (np.add.accumulate(floats(x) > 0), np.logical_and.accumulate(floats(x) > 0)),
        remark=UFUNC_METHODS,
    ),
]

ONE_AXIS = "with one `axis`, and `keepdims`"
SKIPS_NAN = "with one `axis`, and `keepdims`. These skip nan, which other functions may refuse to order"
REDUCING = [
    *alike(
        "np.min np.amin np.max np.amax",
        lambda f, x: (f(x), f(x[:2]), f(ints(x)), f(table(x), axis=0), f(table(x), -1, keepdims=True), f(x[0])),
        lambda f, x: (f(x, initial=0), f(ints(x), initial=1.5), f(table(x), axis=1, initial=x[1])),
        lambda f, x: f(floats(x)[floats(x) > 0]),
        lambda f, x: (f(floats(x)[floats(x) > 0], initial=np.inf), floats(x)[floats(x) > 0].max(initial=x[0])),
        remark="with one `axis`, `keepdims` and `initial`",
    ),
    *alike(
        "np.ptp np.sum np.prod np.mean np.median np.var",
        lambda f, x: (f(x), f(x[:2]), f(ints(x)), f(table(x), axis=0), f(table(x), -1, keepdims=True), f(x[0])),
        lambda f, x: f(floats(x)[floats(x) > 0]),
        remark=ONE_AXIS,
    ),
    row(
        "np.count_nonzero",
        lambda x: (np.count_nonzero(x), np.count_nonzero(table(x), axis=0), np.count_nonzero(floats(x) == 0)),
        remark=ONE_AXIS,
    ),
    *alike("np.any np.all", lambda f, x: (f(x), f(table(x), axis=0)), lambda f, x: f(floats(x) > 0), remark=ONE_AXIS),
    *alike(
        "np.argmin np.argmax",
        lambda f, x: (f(x), f(ints(x)), f(table(x)), f(table(x), axis=1, keepdims=True)),
        lambda f, x: (f(floats(x) > 0), f([x[0], np.inf, -np.inf])),
        refused(lambda f, x: f([x[0], np.nan])),
        remark=ONE_AXIS,
    ),
    *alike(
        "np.nanmin np.nanmax np.nansum np.nanmean np.nanmedian np.nanargmin np.nanargmax",
        lambda f, x: (f([*x, np.nan]), f(ints(x)), f([x, [np.nan, 1, x[0]]], axis=0)),
        remark=SKIPS_NAN,
    ),
    row(
        "np.average",
        lambda x: (np.average(x), np.average(ints(x), weights=[1, 2, 1]), np.average(table(x), 0, [1, 3])),
        lambda x: np.average([1, 2], weights=x[:2]),
        of_four(lambda x: np.average(x, weights=[1, 2, 3, 4]) + np.ptp(x) + np.dot(x, [0.5, 0, 0, 1])),
        remark="with `axis` and `weights`",
    ),
    *alike(
        "np.cumsum np.cumprod",
        lambda f, x: (f(x), f(ints(x)), f(table(x)), f(table(x), axis=0), f(x[0])),
        lambda f, x: f(floats(x[:2]) > 0),
    ),
    row(
        "np.diff",
        lambda x: (np.diff(x), np.diff(ints(x), 2), np.diff(table(x), axis=0), np.diff(ints(x), prepend=0.5, append=4)),
        refused(lambda x: np.diff(floats(x) > 0)),
        refused(lambda x: np.diff(floats(x), 0)),
        remark="not of a mask",
    ),
    *alike(
        "np.dot np.matmul np.inner np.outer",
        lambda f, x: (f(x, [1, 0.5, 2]), f(ints(x), [1, 2, 3]), f(table(x), [1, 0, 2]), f(x, x)),
        lambda f, x: (f(floats(x) > 0, [1, 2, 4]), f(floats(x) > 0, [True, True, False])),
        lambda f, x: f(x, 2) if x[0] else 0,
    ),
    row("np.convolve", lambda x: (np.convolve(x, [1, 0.5]), np.convolve(ints(x), [1, 2], mode="valid"))),
    row(
        "np.linalg.norm",
        lambda x: (np.linalg.norm(x, 1), np.linalg.norm(ints(x), np.inf), np.linalg.norm(table(x), 1, axis=0)),
        of_four(lambda x: np.linalg.norm(np.array(x)[:, None] - 1, axis=1).sum() + np.linalg.norm(x[0] - x[1])),
        opaque(lambda x: np.linalg.norm(x)),
        refused(lambda x: np.linalg.norm(x, 3)),
        refused(lambda x: np.linalg.norm([x[0], np.nan], np.inf)),
        remark="`ord` is 1, 2 or `inf`; 2 is opaque in more than one dimension",
    ),
    row("np.std", opaque(lambda x: np.std(x) + np.std(table(x), axis=0, ddof=1)[0]), remark="opaque"),
]

BY_INDEX = "ties go by index, as in a stable sort"
SIDES = "the order on each side of `kth` is undefined, so reduce or sort all of a side"
SORTING = [
    row(
        "np.sort",
        lambda x: (np.sort(x), np.sort(ints(x)), np.sort(table(x), axis=0), np.sort([x[0], np.inf, -np.inf])),
        lambda x: np.sort(table(x), axis=None, kind="stable"),
        also_sorted(lambda x: (np.sort(x)[1], np.mean(x), np.median(x) + imported_median(np.array(x)[:2]))),
        lambda x: np.sort(floats(x[:2]) > 0),
        Example(lambda x: np.sort(x, stable=True), numpy="2.0.0"),
    ),
    row(
        "np.argsort",
        lambda x: (np.argsort(x, kind="stable"), np.argsort(table(x), 0, "stable"), floats(x)[np.argsort(x)]),
        of_four(lambda x: np.argsort(np.argsort(x, kind="stable"), kind="stable")[0] / 3),
        remark=BY_INDEX,
    ),
    row(
        "np.lexsort",
        lambda x: (np.lexsort(([2, 1, 0], x)), np.lexsort(np.array([x, [1, 0, 1]]))),
        refused(lambda x: np.lexsort([table(x)])),
        remark=BY_INDEX,
    ),
    row(
        "np.partition",
        lambda x: (np.partition(x, 1), np.partition(ints(x), -1)[:2].sum(), np.partition(table(x), [0, 2])),
        refused(lambda x: np.partition(x, 2)[0] + 1),
        remark=SIDES,
    ),
    row(
        "np.argpartition",
        lambda x: (floats(x)[np.argpartition(x, 1)], floats(x)[np.argpartition(x, 2)[:2]].max()),
        refused(lambda x: x[np.argpartition(x, 2)[0]]),
        remark=SIDES,
    ),
    *alike(
        "np.percentile np.nanpercentile",
        lambda f, x: (
            f(x, 40),
            f(ints(x), [0, 25, 100]),
            f(table(x), [25, 50], axis=1),
            f(ints(x), 30, method="lower"),
        ),
        of_four(lambda f, x: f(x, 40) + np.quantile(x, 0.1, method="midpoint")),
        remark="with a constant `q`, any `method`, and either one `axis` or constant `weights`",
    ),
    *alike(
        "np.quantile np.nanquantile",
        Example(lambda f, x: f(x, [0, 0.3, 0.5, 1], weights=[1, 3, 0], method="inverted_cdf"), numpy="2.0.0"),
        Example(lambda f, x: f(ints(x), 0.5, weights=np.array([1, 1, 2]), method="inverted_cdf"), numpy="2.0.0"),
        lambda f, x: [f(x, [0.25, 0.5], method=name) for name in ("higher", "nearest", "hazen", "inverted_cdf")],
        lambda f, x: (f(ints(x), 1), f(ints(x), 0.5), f(table(x), 0.75, 0)),
        refused(lambda f, x: f([x[0], x[1], np.inf], 0.5)),
        remark="with a constant `q`, any `method`, and either one `axis` or constant `weights`",
    ),
    row(
        "np.searchsorted",
        lambda x: (np.searchsorted(np.sort(x[:2]), x[2]), np.searchsorted([0, 1], x[:1], side="right")),
        refused(lambda x: np.searchsorted(x, 0)),
        remark="refused if the array may not be sorted",
    ),
    row(
        "np.digitize",
        lambda x: (np.digitize(x[0], [0, 1]), np.digitize(x[:2], [0, 0, 1], right=True)),
        lambda x: np.digitize(x[2], np.sort(x[:2])),
        refused(lambda x: np.digitize(x[0], [1, 0])),
        remark="refused if the array may not be sorted",
    ),
    row(
        "np.unique",
        lambda x: (np.unique(x), np.unique(x, return_counts=True)),
        lambda x: np.unique(ints([x[0], x[1]])[:, None]),
        of_four(lambda x: np.unique(x)[-1] + len(np.unique(x))),
        untyped(lambda x: np.unique(floats(x)[floats(x) > 0], return_counts=True)),
        refused(lambda x: np.unique(x, return_index=True)),
        remark="with `return_counts`",
    ),
]

GROUPS = [
    Group(
        "numpy: making and rearranging arrays",
        "The dtype is `float64`, `int64`, `bool` or `object`. A store into ints cuts off, as in numpy.",
        MAKING + REARRANGING,
    ),
    Group("numpy: entry by entry", "These broadcast, and most take `out`.", ENTRY_BY_ENTRY),
    Group("numpy: reducing and sorting", "", REDUCING + SORTING),
]
