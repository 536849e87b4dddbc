"""The method of cells and its certificates, called directly: `solve` would let z3 answer these small queries first."""

from contextlib import suppress
from fractions import Fraction

import pytest

from cflp_verify import run
from cflp_verify.model import clock
from cflp_verify.model.errors import Undecided
from cflp_verify.solver.certificates import Reciprocal, certifies_empty
from cflp_verify.solver.nonlinear import _by_cells
from cflp_verify.symbolic import terms

a, b, i, j, flag = terms.real("a"), terms.real("b"), terms.integer("i"), terms.integer("j"), terms.flag("f")
first, last = terms.read("x", 0), terms.read("x", i * j - 1)

CASES = {
    "a distance times itself": ([abs(a - b) * abs(a - b) < 0], False),
    "a share above 1": ([a >= 0, b > 0, a * terms.inverse(a + b) > 1], False),
    "a share near 1": ([a >= 0, b > 0, a * terms.inverse(a + b) > Fraction(99, 100)], True),
    "one cell of two": ([terms.maximum([a, b]) * a < 0], True),
    "a flag in a factor": ([terms.ite(flag, a, -a) * a < 0], True),
    "the opposite flag in a factor": ([terms.ite(~flag, a, -a) * a < 0], True),
    "a flag in a divisor": ([a > 0, terms.inverse(terms.ite(flag, -a, a)) < 0], True),
}


@pytest.mark.parametrize(("formulas", "satisfiable"), CASES.values(), ids=CASES)
def test_the_cells_cover_every_solution(formulas, satisfiable):
    with clock.deadline(30):
        point = _by_cells("a test", formulas)
    assert (point is not None) == satisfiable
    assert point is None or all(map(point.holds, formulas))


def test_coefficients_certify_only_what_is_true():
    p, q = terms.real("p"), terms.real("q")

    def is_never_negative(definition, walls):
        products = {p.atom: definition, q.atom: Reciprocal(a + b, positive=True)}
        return certifies_empty([*walls, p], {p}, products)

    ordered = [-a, a - b]  # 0 ≤ a ≤ b
    assert is_never_negative(b * b - a * b, ordered)
    assert is_never_negative(Fraction(1, 2) - a * q, ordered)
    assert not is_never_negative(Fraction(49, 100) - a * q, ordered)
    assert not is_never_negative(b * b - a * b, [-a, -b])


def test_a_rank_that_is_a_product_is_not_taken_for_its_constant_part():
    """x[i·j − 1] must not count as x[−1], which would put it below x[0]."""
    with clock.deadline(30), suppress(Undecided):
        assert _by_cells("a test", [i.equals(2), j.equals(2), a > 0, (last - first) * a > 0]) is not None


def test_the_cells_find_an_optimum_over_every_assignment(monkeypatch):
    monkeypatch.setattr("cflp_verify.solver.nonlinear.solve_nonlinear", _by_cells)  # as when z3's first try is too slow
    (result,) = run("pmm", m=2, k=2, objective="squares", profile="0,1,3,7", jobs=1)
    assert result.outcome.scores["squares"].optimum == Fraction(17, 2)
