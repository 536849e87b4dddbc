"""Lower bounds for lotteries, and mechanisms that refute a lower bound, as Lean certificates."""

from dataclasses import replace

import pytest

import cflp_verify
from cflp_verify.lean.errors import NoCertificate
from cflp_verify.lean.lower_bounds.certificate import lower_bound_certificate
from cflp_verify.lower_bounds.bound import Bound
from tests.lean.checking import complaints, needs_lean
from tests.lean.problems import problem_for


def weights(unknown, setting):
    unknown.weigh([0, 2], ratio=1, lies={}, at_least=1)
    unknown.weigh([1, 2], ratio=0, lies={(1, 0): 1, (2, 3): 1}, at_least=1)
    unknown.weigh([1, 3], ratio=1, lies={}, at_least=1)


def exported(folder, adversary, **keywords):
    cflp_verify.lower_bound(adversary, export_lean=folder, **keywords)
    (file,) = folder.glob("*.lean")
    return file.read_text(encoding="utf-8")


@needs_lean
def test_lean_accepts_a_bound_for_lotteries_and_no_higher_one(tmp_path):
    text = exported(tmp_path, weights, n=2, cost="max", at_least="3/2", randomized=True, free=True)
    assert complaints(text) == ""
    assert complaints(text.replace("def bound : Rat := 3/2", "def bound : Rat := 151/100"))


@pytest.mark.parametrize(("bound", "floor"), [("151/100", "1"), ("3/2", "101/100")])
def test_a_bound_or_a_floor_that_is_too_high_gets_no_certificate(bound, floor):
    (result,) = cflp_verify.lower_bound(weights, n=2, cost="max", at_least="3/2", randomized=True)
    rows = [row | {"at_least": floor} for row in result.details["proof"]]
    wrong = replace(result, details=result.details | {"at_least": bound, "proof": rows})
    with pytest.raises(NoCertificate):
        lower_bound_certificate(problem_for(weights, n=2, cost="max"), Bound(1, randomized=True), wrong)


NO_SUCH_BOUND = """
example : ¬ ∀ f : List Rat → Outcome, Feasible setting setting.Allows f → Truthful setting imposed f →
    RatioAtLeast setting (maxCost imposed) (fun x => maxCost imposed x (f x)) 3 :=
  fun holds => holds mechanism claim.1 claim.2.1 bound claim.2.2.2 claim.2.2.1
"""


@needs_lean
def test_a_mechanism_that_beats_a_bound_disproves_the_statement_of_that_bound(tmp_path):
    text = exported(tmp_path, "move-onto-facility", n=2, cost="max", at_least=3, mechanism="leftmost")
    assert complaints(text + NO_SUCH_BOUND) == ""
