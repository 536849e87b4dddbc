"""Python itself, and its standard library."""

import bisect
import dataclasses
import enum
import functools
import math
import numbers
import operator
import statistics
from dataclasses import dataclass
from fractions import Fraction
from statistics import mean

from cflp_verify import Setting, outward, read_numbers

from .rows import Group, alike, also_sorted, of_four, opaque, refused, row, untyped

EVERY_TYPE = (Fraction, float, int)


def sorts_in_place(x):
    x.sort()
    return x[len(x) // 2]


def sorts_a_copy(x):
    y = list(x)
    y.sort()
    return y[len(y) // 2]


def sorts_with_a_key(x):
    x.sort(key=lambda v: abs(v - 1), reverse=True)
    return x[1]


def starts_from_infinity(x):
    best = float("inf")
    for v in x:
        best = min(best, v) if v < math.inf else best
    return best


def prints(x):
    print("reports", x, f"first {x[0]}")
    return x[0]


def changes_a_list(x):
    y = x.copy()
    y.append(x[0] + 1)
    y.extend(x[:2])
    y.insert(1, y.pop())
    y.reverse()
    y.remove(x[1])
    return y


def stores_by_rank(x):
    by_list, by_dict = [0] * len(x), {}
    for rank, agent in enumerate(sorted(range(len(x)), key=x.__getitem__)):
        by_list[agent], by_dict[agent] = rank, x[agent] + rank
    return by_list, [by_dict[agent] for agent in range(len(x))]


def weighted(votes):
    def rule(x):
        weights, seen = (votes + [1] * len(x))[: len(x)], 0
        for place, count in sorted(zip(x, weights, strict=True)):
            seen += count
            if seen >= sum(weights) / 2:
                return place
        return None

    return rule


class Tied:
    def __init__(self, home, name):
        self.home, self.name = home, name

    def __lt__(self, other):
        return self.home < other.home


@dataclass
class Resident:
    home: float
    name: int


def leftmost(x):
    return min((Resident(v, i) for i, v in enumerate(x)), key=lambda resident: resident.home)


class Side(enum.Enum):
    LEFT = 0
    RIGHT = 1


@dataclass(frozen=True)
class Extreme:
    side: Side

    def __call__(self, x):
        if self != Extreme(self.side):
            return None
        return min(x) if self.side is Side.LEFT else max(x)


@functools.cache
def middle_index(n):
    return n // 2


FIVE_FACILITIES = Setting(n=3, m=5)
NONLINEAR = "a product or quotient of reports may end in `unknown`"
STABLE = "with `key`, `reverse` and `default`, of numbers or records; ties go as in Python"
ONE_TYPE = "refused where the type depends on the reports, as in `max(v, 0)`"

ARITHMETIC = [
    row(
        "v + w",
        lambda x: (x[0] + x[1], x[0] + 1, 0.5 + x[0], Fraction(1, 2) + x[0], +x[0], x[0] + True),
        lambda x: (2 * x[0] - x[1] + 3) / 4 + -x[2] + (+x[1]),
        lambda x: 0.1 * x[0] + x[1] * (1 / 3) - 2.5 + x[2] / 0.7,
        lambda x: (x[0] + math.inf, x[0] - math.inf, x[0] + math.nan),
    ),
    row("v - w", lambda x: (x[0] - x[1], 1 - x[0], x[0] - 0.5, Fraction(1, 2) - x[0])),
    row("-v", lambda x: (-x[0], -round(x[0]))),
    row("abs", lambda x: abs(abs(x[0] - x[1]) - x[2])),
    row(
        "v < w",
        lambda x: (x[0] < x[1], x[0] <= x[1], x[0] > 0.5, x[0] >= 0.5, 0 < x[0] <= x[1]),
        lambda x: (x[0] < math.inf, x[0] <= -math.inf, x[0] >= math.nan),
    ),
    row(
        "v == w",
        lambda x: (x[0] == x[1]) + 2 * (x[1] != x[2]),
        lambda x: (x[0] == "0", x[0] != math.nan),
        untyped(lambda x: x[0] if x[1] * 0.1 * 3 == 0.3 else x[2], meant=lambda x: x[0] if x[1] == 1 else x[2]),
    ),
    row("if v", lambda x: x[0] or x[1], lambda x: (not x[0], bool(x[1]))),
    row("v // w", lambda x: (x[0] // 2, x[0] // -0.75, 3 // (1 + abs(x[1])))),
    row("v % w", lambda x: (x[0] % 2, x[0] % -0.75, x[0] % Fraction(3, 2))),
    row("divmod", lambda x: divmod(x[0], -2), of_four(lambda x: x[0] // 0.75 + x[1] % 1.5 + divmod(x[2], 2)[1])),
    row(
        "round",
        lambda x: (round(x[0]), round(x[0] + 1), round(x[1], 1), round(x[2] * 10, -1), round(x[0], 0)),
        of_four(lambda x: round(x[0]) + math.floor(x[1]) * 4 + math.ceil(x[2]) * 16 + int(x[3]) / 8),
    ),
    row("float", lambda x: (float(x[0]), float(round(x[1])), float(x.index(min(x))), float("0.5"))),
    row("int", lambda x: (int(x[0]), int(-x[1] / 2), int(x[0] < 1), int("11", 2))),
    row(
        "Fraction",
        lambda x: (Fraction(x[0]), Fraction(round(x[1]), 4), Fraction(1, 3) * x[0]),
        lambda x: Fraction(1, 3) * x[0] + Fraction(x[1] + x[2], 2) - Fraction(x[0]) if x[0] else 0,
    ),
    row("v.is_integer", lambda x: float(x[0]).is_integer()),
    row(
        "v * w",
        lambda x: (x[0] * x[1], 2 * x[0], x[0] * 0.5, x[2] * math.inf),
        of_four(lambda x: x[0] * x[1] + (x[2] - 1) ** 2 + x[3] / (1 + abs(x[0]))),
        remark=NONLINEAR,
    ),
    row("v / w", lambda x: (x[0] / 2, x[0] / x[1], 1 / x[1], x[0] / math.inf), remark=NONLINEAR),
    row(
        "v ** k",
        lambda x: (x[0] ** 2, x[0] ** 3, x[0] ** 0, x[0] ** 2.0, x[1] ** -1),
        opaque(lambda x: abs(x[0]) ** 0.5),
        refused(lambda x: 2.0 ** x[0]),
        remark="for a whole constant k up to 64; any other constant power is opaque",
    ),
]

LISTS = [
    row(
        "sorted",
        lambda x: (sorted(x), sorted(x, reverse=True), sorted(x[1:])),
        lambda x: sorted(x, key=lambda v: abs(v - 1)),
        lambda x: sorted(x, key=lambda v: abs(v - 1), reverse=True),
        lambda x: sorted(x, key=lambda v: (abs(v - 1), -v))[1],
        lambda x: sorted((v, i) for i, v in enumerate(x))[1][1],
        untyped(lambda x: sorted([*x, 1, 0.5, x[0], x[1] + x[2]])[3]),
        lambda x: sorted(x, key=lambda v: v)[0] + 2 * sorted(x, key=lambda v: v, reverse=True)[0],
        lambda x: sorted(x, key=lambda v: -v)[0] + 2 * sorted(x, key=lambda v: -v, reverse=True)[0],
        of_four(lambda x: sorted((Tied(v, i) for i, v in enumerate(x)), reverse=True)[1].name),
        of_four(lambda x: sorted(zip(x, "dcba", strict=True), key=lambda p: (abs(p[0]), p[1]))[1][0]),
        of_four(weighted([0.1, 0.2, 0.3, 0.6])),
        remark=STABLE,
    ),
    row("x.sort", sorts_in_place, sorts_a_copy, sorts_with_a_key, remark=STABLE),
    row(
        "min",
        untyped(lambda x: max(min(x), min(x[0], 1), max(x[1:]) - 1, min([], default=-5))),
        lambda x: min(x, key=lambda v: abs(v - 1)),
        lambda x: min(range(3), key=lambda i: x[i]),
        starts_from_infinity,
        of_four(lambda x: min([0, 0.3, 1], key=lambda site: abs(site - x[0])) * 3 + x[1]),
        remark=STABLE,
    ),
    row(
        "max",
        lambda x: (max(x), max(x[0], x[1]), max(x[0], math.inf), max(range(3), key=x.__getitem__)),
        lambda x: max(x, key=lambda v: abs(v - 1)),
        lambda x: max(v for v in x if v > 0),
        of_four(lambda x: max(Tied(v, i) for i, v in enumerate(x)).name),
        remark=STABLE,
    ),
    *alike(
        "heapq.nsmallest heapq.nlargest",
        lambda f, x: (f(2, x), f(0, x), f(5, x), f(2, range(3), key=x.__getitem__)),
        of_four(lambda f, x: f(2, (Tied(v, i) for i, v in enumerate(x)))[1].name),
        remark=STABLE,
    ),
    row(
        "sum",
        lambda x: sum(x) / 3 + sum((v / 2 for v in x[:2]), 1),
        lambda x: (sum(x), sum(x, 0.5), sum(map(round, x)), sum(map(float, x))),
        lambda x: sum(v <= 1 for v in x),
    ),
    *alike("any all", lambda f, x: f(v > 0 for v in x), lambda f, x: f(x), lambda f, x: f([v for v in x if v < 1])),
    row("len", lambda x: (len(x), len([v for v in x if v > 0]))),
    row("list", lambda x: (list(x), list(reversed(x))), lambda x: len(list(v for v in x if v > 0))),  # noqa: C400
    row("map", lambda x: [*map(float, x), *map(max, x, x[1:])]),
    row("filter", lambda x: list(filter(lambda v: v > 0, x)), lambda x: sum(filter(None, x), x[0])),
    row(
        "[v for v in x if ...]",
        of_four(lambda x: [v for v in x if v >= min(x)][1] + next(v for v in x if v == max(x))),
        of_four(lambda x: max(v for v in x if 2 * v <= min(x) + max(x)) - min((-v for v in x if v > 9), default=1)),
    ),
    row("v in x", lambda x: (x[0] in x[1:]) + 2 * (1 in x)),
    row("x == y", lambda x: int(x == sorted(x)) + 2 * (x[:2] < x[1:])),
    row("x[i:j]", lambda x: [v + 1 for v in x[::-1]][1]),
    row(
        "x.index",
        lambda x: x.index(max(x)),
        lambda x: x.index(0),
        of_four(lambda x: sorted(range(4), key=x.__getitem__).index(2) // 2),
    ),
    row("x.count", lambda x: x.count(x[2]) + sorted(x).count(min(x))),
    row("bisect.bisect_left", lambda x: bisect.bisect_left(sorted(x), x[0]) + 4 * bisect.bisect_right(sorted(x), 1)),
    row("x.remove", changes_a_list, remark="and every other method of a list"),
    row(
        "x[i]",
        lambda x: x[sorted(range(3), key=lambda i: abs(x[i]))[1]],
        of_four(lambda x: x[min(3, max(0, int(x[0])))]),
        remark="i may come out of a sort, or be a rounded report between bounds",
    ),
    row("y[i] = v", stores_by_rank, remark="into a list or a dict; i may come out of a sort"),
]

UNORDERED = "count, search, join or sort it; its own order, and changing it, are refused"
SETS = [
    row(
        "set",
        lambda x: (sorted(set(x)), len(set(x)), min(set(x)), max(set(x)), sum(set(x))),
        lambda x: (x[0] in set(x[1:]), 1 in set(x), "a" in set(x), bool(set(x))),
        lambda x: 0 in set(sorted(range(3), key=x.__getitem__)[:2]),
        refused(lambda x: next(iter(set(x))) + 1),
        refused(lambda x: set(x).pop()),
        remark=UNORDERED,
    ),
    row("{v, w}", lambda x: sorted({x[0], x[1]}), lambda x: len({abs(v) for v in x}), remark=UNORDERED),
    row("s | t", lambda x: sorted(set(x[:2]) | {x[2]}), untyped(lambda x: sorted(set(x) | {0})), remark=UNORDERED),
    row("s.union", lambda x: sorted({x[0]}.union(x[1:2], [x[2]])), remark=UNORDERED),
]

LIBRARY = [
    *alike("math.floor math.ceil math.trunc math.fabs", lambda f, x: (f(x[0]), f(-x[1] / 2))),
    *alike("math.isfinite math.isnan math.isinf", lambda f, x: (f(x[0]), f(x[0] + math.inf), f(x[0] + math.nan))),
    row(
        "math.isclose",
        lambda x: math.isclose(x[0], x[1]),
        lambda x: math.isclose(x[0], x[1], rel_tol=0.5),
        lambda x: math.isclose(x[1], x[2], abs_tol=0.5),
    ),
    row("math.fmod", lambda x: (math.fmod(x[0], 0.75), math.fmod(x[0], -2)), lambda x: x[0] or math.fmod(x[1], 0)),
    row("math.prod", lambda x: math.prod(x)),
    *alike(
        "math.fsum statistics.fmean statistics.median_low statistics.median_high",
        also_sorted(lambda f, x: (f(x), f(x[:2]), f(x[1:]), f(v + 1 for v in x))),
        lambda f, x: f([v for v in x if v > 0]),
    ),
    row(
        "statistics.median",
        also_sorted(lambda x: (statistics.median(x), statistics.median(x[:2]))),
        untyped(lambda x: statistics.median([*x, -math.inf, math.inf, math.inf, 1]), also_sorted=True),
    ),
    row(
        "statistics.mean",
        untyped(lambda x: statistics.mean(x) + mean([x[0], 1]), also_sorted=True),
        lambda x: mean(v / 2 for v in x),
    ),
    *alike(
        "statistics.variance statistics.pvariance",
        lambda f, x: f([v / 2 for v in x]),
        untyped(lambda f, x: f(x)),
    ),
    row(
        "math.copysign",
        lambda x: math.copysign(x[0], 2 * round(x[1]) - 1),
        refused(lambda x: math.copysign(1, float(x[0]))),
        remark="refused if the sign is that of a float that may be 0",
    ),
    row(
        "math.pow",
        lambda x: (math.pow(x[0], 2), math.pow(x[1], -1)),
        opaque(lambda x: math.pow(abs(x[0]), 0.5)),
        refused(lambda x: math.pow(2, x[0])),
        remark="as `v ** k`",
    ),
    row(
        "math.hypot",
        lambda x: math.hypot(x[0]),
        opaque(lambda x: math.hypot(x[0], 1)),
        remark="exact in one dimension, opaque in more",
    ),
    row(
        "math.dist",
        lambda x: math.dist([x[0]], [x[1]]),
        opaque(lambda x: math.dist(x[:2], x[1:])),
        remark="exact in one dimension, opaque in more",
    ),
    *alike(
        "math.sqrt math.log math.log2 math.log10",
        opaque(lambda f, x: f(1 + abs(x[0]))),
        lambda f, x: type(f(x[0])),
        remark="opaque",
    ),
    row("math.log1p", opaque(lambda x: math.log1p(abs(x[0]))), lambda x: type(math.log1p(x[0])), remark="opaque"),
    row(
        "math.exp",
        opaque(lambda x: math.exp(-abs(x[0]))),
        lambda x: type(math.exp(400 * x[0])),
        remark="opaque. It overflows above 709.8 and may be 0, as on floats",
    ),
    *alike("math.sin math.cos math.tanh math.atan math.erf", opaque(lambda f, x: f(x[0])), remark="opaque"),
    *alike("statistics.stdev statistics.pstdev", opaque(lambda f, x: f(x)), remark="opaque"),
]

OBJECTS = [
    row(
        "isinstance",
        lambda x: [isinstance(x[0], kind) for kind in (int, float, Fraction, numbers.Rational, (str, float))],
        untyped(lambda x: max(x[0], 0) if isinstance(x, list) else x[1]),
        lambda x: x[0] if isinstance(x[0], Fraction) and isinstance(x, list) else x[1],
        lambda x: (isinstance(set(x), set), isinstance(leftmost(x), Resident)),
        remark=ONE_TYPE,
    ),
    row(
        "type",
        lambda x: (type(x), type(x[0]), type(x[0] / 2), type(leftmost(x)), x[0].__class__),
        refused(lambda x: type(max(x[0] / 2, 0)) is int),
        remark=ONE_TYPE,
    ),
    row("issubclass", lambda x: issubclass(type(x[0]), float), remark=ONE_TYPE),
    row("hasattr", lambda x: [hasattr(x[0], name) for name in ("denominator", "__len__", "shape")], remark=ONE_TYPE),
    row("getattr", lambda x: (getattr(x[0], "shape", 7), getattr(leftmost(x), "name", 7)), remark=ONE_TYPE),
    *alike(
        "operator.is_ operator.is_not",
        lambda f, x: (f(x[0], None), f(x, x), f(x, list(x))),
        refused(lambda f, x: f(min(x), x[0])),
        remark="refused between numbers",
    ),
    row(
        "v is None",
        lambda x: (x[0] is None, min(x) is not None),
        refused(lambda x: min(x) is x[0]),
        remark="refused between numbers",
    ),
    row("id", refused(lambda x: id(x[0]) == id(min(x))), remark="always refused"),
    *alike("copy.copy copy.deepcopy", lambda f, x: (f(x), f(x[0]), f(leftmost(x)).name, f([x])[0] is x)),
    row("dataclasses.asdict", lambda x: list(dataclasses.asdict(leftmost(x)).items())),
    row("dataclasses.astuple", lambda x: dataclasses.astuple(leftmost(x))),
    row("dataclasses.replace", lambda x: dataclasses.replace(leftmost(x), home=x[0]).name),
    row("dataclasses.fields", lambda x: [field.name for field in dataclasses.fields(leftmost(x))]),
    row("dataclasses.is_dataclass", lambda x: (dataclasses.is_dataclass(leftmost(x)), dataclasses.is_dataclass(x[0]))),
    row("operator.itemgetter", lambda x: max(enumerate(x), key=operator.itemgetter(1))),
    row("functools.partial", functools.partial(lambda x, i: x[i], i=2), lambda x: functools.partial(max, x[0])(x[1])),
    row("functools.cache", lambda x: sorted(x)[middle_index(len(x))]),
    row("__call__", Extreme(Side.LEFT)),
    row("print", prints),
    row(
        "read_numbers",
        lambda x: (read_numbers(x), read_numbers(x[0]), read_numbers([1, 0.5])),
        remark="these come from `cflp_verify` itself",
    ),
    row(
        "outward",
        lambda x: outward(FIVE_FACILITIES, 2, [x[0]], right=lambda j, v: max(v, x[1]) + j, left=lambda j, v: v - j),
        remark="these come from `cflp_verify` itself",
    ),
]

GROUPS = [
    Group(
        "Arithmetic",
        "`v` and `w` are reports, or numbers computed from them.",
        ARITHMETIC,
        EVERY_TYPE,
        also_sorted=True,
    ),
    Group(
        "Lists and sets", "`x` and `y` are lists, and `s` and `t` sets.", LISTS + SETS, (Fraction,), also_sorted=True
    ),
    Group("math and statistics", "", LIBRARY, EVERY_TYPE),
    Group("Types and objects", "", OBJECTS, (Fraction, float), also_sorted=True),
]
