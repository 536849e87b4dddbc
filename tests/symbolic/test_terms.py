import math
from fractions import Fraction
from itertools import product

from hypothesis import given
from hypothesis import strategies as st

from cflp_verify.solver.z3_solver import solve
from cflp_verify.symbolic import terms
from cflp_verify.symbolic.cells import Cell
from cflp_verify.symbolic.cones import spanning_rays
from cflp_verify.symbolic.counting import at_least
from cflp_verify.symbolic.quotients import cancelled, plainly_nonnegative
from cflp_verify.symbolic.sorting import order_statistics
from cflp_verify.symbolic.squares import is_sum_of_squares
from cflp_verify.symbolic.valuation import SortedSequence, Valuation

small = st.integers(-4, 4)
weights = st.builds(Fraction, small, st.integers(1, 3))


@given(
    st.lists(small, min_size=4, max_size=4), st.lists(st.lists(small, min_size=5, max_size=5), min_size=1, max_size=7)
)
def test_simplifying_by_sorted_order_keeps_the_value(values, rows):
    point = Valuation(sequences={"x": SortedSequence(range(4), sorted(values))})
    reads = [terms.read("x", rank) for rank in range(4)]
    options = [terms.weighted_sum(zip(row, [*reads, 1], strict=True)) for row in rows]
    options += [reads[row[0] % 4] - reads[row[1] % 4] + row[2] for row in rows]
    numbers = [point.number(option) for option in options]
    assert point.number(terms.maximum(options)) == max(numbers)
    assert [point.holds(option <= 0) for option in options] == [number <= 0 for number in numbers]


@given(weights, weights, weights, small, small)
def test_integer_rounding_keeps_the_value(a, b, c, i, j):
    value, point = a * terms.integer("i") + b * terms.integer("j") + c, Valuation({"i": i, "j": j})
    exact = a * i + b * j + c
    assert point.number(terms.floor(value)) == math.floor(exact)
    assert (point.holds(value <= 0), point.holds(value < 0)) == (exact <= 0, exact < 0)


def test_counters_count():
    flags = [terms.flag(f"f{i}") for i in range(4)]
    for values, count in product(product((False, True), repeat=4), range(-1, 7)):
        point = Valuation({f"f{i}": value for i, value in enumerate(values)})
        assert point.holds(at_least(count, [*flags, terms.TRUE, flags[0]])) == (sum(values) + 1 + values[0] >= count)


@given(st.lists(small, min_size=3, max_size=3), st.lists(small, min_size=2, max_size=2), st.lists(small, max_size=2))
def test_order_statistics_sort(free, entries, constants):
    point = Valuation(
        {f"v{i}": value for i, value in enumerate(free)}, {"x": SortedSequence(range(2), sorted(entries))}
    )
    values = [
        terms.read("x", 1),
        *(terms.real(f"v{i}") for i in range(3)),
        terms.read("x", 0),
        *map(terms.term, constants),
    ]
    at = order_statistics(values)
    assert [point.number(at(rank)) for rank in range(len(values))] == sorted(free + entries + constants)


@given(st.lists(st.lists(small, min_size=3, max_size=3), max_size=5), st.lists(small, min_size=3, max_size=3))
def test_rays_span_exactly_their_cone(walls, point):
    def height(wall, vector):
        return sum(a * b for a, b in zip(wall, vector, strict=True))

    rays = spanning_rays(3, walls, 100)
    assert all(height(wall, ray) <= 0 for wall in walls for ray in rays)
    weights = [terms.real(f"w{index}") for index in range(len(rays))]
    reached = [terms.total(w * ray[i] for w, ray in zip(weights, rays, strict=True)).equals(point[i]) for i in range(3)]
    spanned = solve("a test", [*reached, *(weight >= 0 for weight in weights)]) is not None
    assert spanned == all(height(wall, point) <= 0 for wall in walls)


a, b = terms.real("a"), terms.real("b")
GRID = [Valuation({"a": Fraction(i, 2), "b": Fraction(j, 2)}) for i, j in product(range(-4, 5), repeat=2)]


@given(small, small, small, st.sampled_from(GRID))
def test_a_maximum_means_the_same_in_either_direction(p, q, bound, point):
    inner = terms.maximum([a, b])
    value = p * inner + q * terms.maximum([-inner, b - 1])
    pinned = [a.equals(point.number(a)), b.equals(point.number(b))]
    for formula in (value <= bound, value > bound, terms.ite(value <= bound, a, b) <= 0):
        assert (solve("a test", [*pinned, formula]) is not None) == point.holds(formula)


@given(st.sampled_from(GRID))
def test_a_cell_keeps_formulas_and_makes_terms_linear(centre):
    value = abs(a - b) + terms.ite((a > 0) & (b <= 1), a, 2 * b) + terms.real_floor(a * Fraction(1, 2))
    formula = (value <= 1) | (terms.minimum([a, b]) > 0)
    cell = Cell(centre)
    cell.keep(formula)
    linear = cell.linear(value)
    inside = [point for point in GRID if all(map(point.holds, cell.conditions))]
    assert centre in inside and all(atom.op == "var" for atom in linear.children)
    assert all(point.holds(formula) == centre.holds(formula) for point in inside)
    assert all(point.number(linear) == point.number(value) for point in inside)


def test_only_what_is_made_of_distances_is_plainly_nonnegative():
    distance = abs(a - b)
    for value in (distance + 1, distance * abs(a), terms.inverse(distance + abs(b)), terms.maximum([a, 0])):
        assert plainly_nonnegative(value) and all(point.number(value) >= 0 for point in GRID)
    for value in (distance - 1, distance * a, terms.inverse(distance - abs(b)), terms.maximum([a, b])):
        assert not plainly_nonnegative(value)


@given(st.lists(small, min_size=6, max_size=6), st.integers(-2, 1))
def test_completing_squares_agrees_with_the_solver(w, shift):
    one, other = w[0] * a + w[1] * b + w[2], w[3] * a + w[4] * b + w[5]
    for value in (one * one + other * other + shift, one * other + shift):
        assert is_sum_of_squares(value) == (solve("a test", [value < 0]) is None)


def test_a_divisor_cancels_only_where_it_is_not_zero():
    share = terms.inverse(a + b)
    whole = 3 * a * share + 3 * b * share
    assert cancelled(whole, lambda divisor: True) is terms.term(3)
    assert cancelled(whole, lambda divisor: False) is whole
    unequal = a * share + 2 * b * share
    assert cancelled(unequal, lambda divisor: True) is unequal
