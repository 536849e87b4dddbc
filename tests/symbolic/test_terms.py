import math
from fractions import Fraction
from itertools import product

from hypothesis import given
from hypothesis import strategies as st

from cflp_verify.solver.z3_solver import solve
from cflp_verify.symbolic import terms
from cflp_verify.symbolic.cones import spanning_rays
from cflp_verify.symbolic.counting import at_least
from cflp_verify.symbolic.sorting import order_statistics
from cflp_verify.symbolic.valuation import SortedSequence, Valuation

small = st.integers(-4, 4)
weights = st.builds(Fraction, small, st.integers(1, 3))


@given(
    st.lists(small, min_size=4, max_size=4), st.lists(st.lists(small, min_size=5, max_size=5), min_size=1, max_size=7)
)
def test_simplifying_by_chain_order_keeps_the_value(values, rows):
    point = Valuation(chains={"x": SortedSequence(range(4), sorted(values))})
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
def test_order_statistics_sort(free, chain, constants):
    point = Valuation({f"v{i}": value for i, value in enumerate(free)}, {"x": SortedSequence(range(2), sorted(chain))})
    values = [
        terms.read("x", 1),
        *(terms.real(f"v{i}") for i in range(3)),
        terms.read("x", 0),
        *map(terms.term, constants),
    ]
    at = order_statistics(values)
    assert [point.number(at(rank)) for rank in range(len(values))] == sorted(free + chain + constants)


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
