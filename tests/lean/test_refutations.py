"""Refutations are certified by evaluation. They also show that no statement is vacuous: each is false of some rule."""

import pytest

import cflp_verify
from cflp_verify.lean.axioms import axiom_certificate
from cflp_verify.lean.document import PROOF_LINE
from cflp_verify.lean.errors import NoCertificate
from cflp_verify.lean.refutations import refutation_certificate
from cflp_verify.sizes.expression import parse
from tests.lean.checking import complaints, needs_lean
from tests.lean.problems import context_for, problem_for


def midpoint(x):
    return (min(x) + max(x)) / 2


def raises_on_a_tie(x):
    return x[0] + 0 / (x[0] - x[1])


def refuted(mechanism, name, **setting):
    (result,) = cflp_verify.check(mechanism, properties=name, **setting)
    assert result.verdict == "refuted"
    return refutation_certificate(problem_for(mechanism, **setting), name, result)


def exceeded(mechanism, claimed, **setting):
    (result,) = cflp_verify.ratio(mechanism, equals=claimed, **setting)
    assert result.verdict == "refuted"
    return refutation_certificate(problem_for(mechanism, **setting), "ratio", result, parse(claimed))


@needs_lean
@pytest.mark.parametrize(
    ("mechanism", "name", "setting"),
    [
        (midpoint, "truthful", {"n": 2}),
        (raises_on_a_tie, "feasible", {"n": 2}),
        ("eig-as-printed", "feasible", {"n": 5, "capacities": "3,2"}),
        ("pmm", "strong-gsp", {"m": 3, "k": 3}),
        ("mean", "weak-gsp", {"n": 2, "domain": "0,1"}),
        ("dictator", "anonymous", {"n": 3}),
        ("pmm", "pareto", {"m": 3, "k": 2}),
        ("eig", "ascending", {"n": 5, "capacities": "3,2"}),
        ("block-medians", "serves-nearest", {"m": 2, "k": 2}),
        ("median", "truthful", {"n": 3, "domain": "0,1", "preference": "obnoxious"}),
    ],
)
def test_lean_accepts_a_refuted_property(mechanism, name, setting):
    text = refuted(mechanism, name, **setting)
    assert complaints(text) == ""
    assert text.partition(f"\n{PROOF_LINE}\n")[0].count("\n") <= 120


@needs_lean
@pytest.mark.parametrize(
    ("mechanism", "setting"),
    [
        ("left-right-middle", {"n": 3, "objective": "max"}),
        ("far-end", {"n": 4, "domain": "0,1", "preference": "obnoxious", "objective": "social"}),
        ("clamped-prediction", {"n": 2, "every": "prediction", "objective": "squares"}),
    ],
)
def test_lean_accepts_a_ratio_that_is_exceeded(mechanism, setting):
    assert complaints(exceeded(mechanism, "5/4", **setting)) == ""


@needs_lean
def test_lean_accepts_that_two_mechanisms_differ():
    (result,) = cflp_verify.equivalent("median", "random-dictator", n=3)
    problems = [problem_for(name, n=3) for name in ("median", "random-dictator")]
    assert complaints(refutation_certificate(problems[0], "equivalent", result, other=problems[1])) == ""


def test_the_statement_says_how_a_failing_run_is_written():
    assert "gives no outcome" in refuted(raises_on_a_tie, "feasible", n=2).partition(f"\n{PROOF_LINE}\n")[0]
    assert "gives no outcome" not in refuted(midpoint, "truthful", n=2)


def test_a_worst_case_is_no_counterexample_to_a_ratio_that_is_too_high():
    with pytest.raises(NoCertificate, match="does not exceed"):
        exceeded("median", "3", n=3, objective="max")


@needs_lean
@pytest.mark.parametrize(
    ("old", "new", "complaint"),
    [
        ("[x 0 / 2 + x 1 / 2]", "[x 0]", "did not evaluate to `true`"),  # the guards notice another rule
        ("¬ (Truthful", "(Truthful", "error"),
        ("exact fun holds => absurd", "sorry -- ", "sorryAx"),
    ],
)
def test_a_tampered_file_is_rejected(old, new, complaint):
    text = refuted(midpoint, "truthful", n=2)
    assert old in text
    assert complaint in complaints(text.replace(old, new))


@cflp_verify.axiom
def mirrors(rule, x):
    return rule([-v for v in x]).values == rule(x).values


@cflp_verify.axiom
def stays_put(rule, x, shift):
    moved = rule([x[0] + shift, *x[1:]])
    return moved.locations[0] <= rule(x).served_at[0] or max(x) > 3 / 4


@needs_lean
@pytest.mark.parametrize(("axiom", "setting"), [(mirrors, {"n": 2}), (stays_put, {"n": 3, "domain": "0,1"})])
def test_lean_accepts_a_refuted_axiom(axiom, setting):
    (result,) = cflp_verify.check("median", properties=axiom, **setting)
    context = context_for("median", axiom=axiom, **setting)
    text = axiom_certificate(context.problem, context.functions.axiom(result.property), result)
    assert complaints(text) == ""
