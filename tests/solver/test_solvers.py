from fractions import Fraction

import pytest

from cflp_verify.model import clock
from cflp_verify.model.errors import OutOfTime, Undecided
from cflp_verify.solver.cvc5_solver import second_opinion
from cflp_verify.solver.evidence import recording
from cflp_verify.solver.z3_solver import solve, solve_or_explain
from cflp_verify.symbolic import terms
from cflp_verify.symbolic.counting import at_most

a, b, i, j = terms.real("a"), terms.real("b"), terms.integer("i"), terms.integer("j")
larger = terms.maximum([a, b])

CASES = [
    ([larger > a, larger > b], False),
    ([-2 * larger < -2 * a, terms.ite(a < b, larger, larger + 1) > b + 1, a < b], False),
    ([larger < a], False),
    ([larger.equals(Fraction(-7, 3)), a < b], True),
    ([i <= j, terms.read("x", i) > terms.read("x", j)], False),
    ([i < 0, terms.read("x", i + 5) > terms.read("x", 4)], False),
    ([terms.read("x", i) > terms.read("x", 4)], True),
    ([(2 * terms.floor(i * Fraction(1, 2))).equals(i - 1), (i + a).equals(Fraction(1, 2)), i < 0], True),
    ([i * i < 0], False),
]


@pytest.mark.parametrize(("formulas", "satisfiable"), CASES)
def test_both_solvers_read_the_text_as_the_terms_mean(formulas, satisfiable):
    queries = []
    with recording(queries):
        point = solve("a test", formulas)
    assert (point is not None) == satisfiable
    assert not satisfiable or all(map(point.holds, formulas))
    assert second_opinion(queries[0].text, 10) == queries[0].status == ("sat" if satisfiable else "unsat")


def test_a_core_names_the_facts_that_clash():
    assert solve_or_explain("a test", [a > 0], {"idle": b > 5, "negative": a < 0}) == ["negative"]


def test_running_out_of_effort_is_never_unsat_and_spoils_no_later_query():
    holes = [[terms.flag(f"p{pigeon}h{hole}") for hole in range(9)] for pigeon in range(10)]
    crowded = [*map(terms.any_of, holes), *(at_most(1, column) for column in zip(*holes, strict=True))]
    with pytest.raises(Undecided):
        solve("pigeons fit", crowded, effort=2000)
    assert solve("a test", [a > 1]).number(a) > 1


def test_a_time_out_spoils_no_later_query():
    holes = [[terms.flag(f"p{pigeon}h{hole}") for hole in range(14)] for pigeon in range(15)]
    crowded = [*map(terms.any_of, holes), *(at_most(1, column) for column in zip(*holes, strict=True))]
    for formulas in (crowded, [(i * i * i + j * j * j).equals(terms.integer("k") * i * j * 4 + 114), *crowded]):
        with pytest.raises(OutOfTime), clock.deadline(0.3):
            solve("pigeons fit", formulas)
        assert solve("a test", [a > 1]).number(a) > 1
