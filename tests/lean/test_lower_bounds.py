"""Lower bounds for deterministic mechanisms, as Lean theorems about all of them."""

from fractions import Fraction

import pytest

import cflp_verify
from cflp_verify import adversary
from cflp_verify.lean.errors import NoCertificate
from cflp_verify.lean.lower_bounds import lower_bound_certificate
from cflp_verify.lower_bounds.bound import Bound
from cflp_verify.model.finding import Finding, Verdict
from cflp_verify.questions.sources import BUILT_IN_ADVERSARIES

from .checking import complaints, needs_lean
from .problems import problem_for

EVERY_M = {"m": "m", "k": "k", "where": "m >= 2, k >= 2"}


@adversary
def step_in_from_the_right(unknown, setting):
    served = unknown.up_to_names([0, 0, 1])
    if served[2] < 1:
        unknown([0, 0, served[2]])


def certificate(function, at_least, anonymous=False, free=False, **keywords):
    """Return the file for a bound that is taken to be proved, whether it is or not."""
    finding = Finding(Verdict.PROVED, details={"at_least": at_least})
    problem = problem_for(function, BUILT_IN_ADVERSARIES, **keywords)
    return lower_bound_certificate(problem, Bound(Fraction(1), anonymous, free), finding)


def statement(text):
    return text.split("\n-- Proof\n")[0]


@needs_lean
@pytest.mark.parametrize(
    ("function", "at_least", "keywords"),
    [
        (step_in_from_the_right, "2", {"n": 3, "cost": "max", "free": True, "domain": (0, 1)}),
        ("move-onto-facility", "2", {"cost": "max", **EVERY_M}),
        ("equal-costs", "k - 1", {"cost": "social", "anonymous": True, "m": 2, "k": "k", "where": "k >= 2"}),
        ("approach-the-middle", "3", {"cost": "social", "m": "m", "k": "k", "where": "m >= 2, k >= 4"}),
    ],
)
def test_lean_accepts_a_lower_bound(function, at_least, keywords):
    text = certificate(function, at_least, **keywords)
    assert not complaints(text)
    assert "∀ mechanism : List Rat → Outcome" in statement(text)
    assert ("SwapsCosts" in statement(text)) == keywords.get("anonymous", False)
    assert len(statement(text).splitlines()) <= 120


@needs_lean
def test_a_found_bound_is_certified_and_lean_rejects_a_higher_one(tmp_path):
    cflp_verify.lower_bound(n=2, cost="max", at_least=2, export_lean=tmp_path)
    (path,) = tmp_path.glob("*.lean")
    text = path.read_text(encoding="utf-8")
    assert not complaints(text)
    assert complaints(text.replace("def bound : Rat := 2", "def bound : Rat := 201/100"))


@pytest.mark.parametrize(
    ("function", "at_least", "keywords"),
    [
        ("move-onto-facility", "201/100", {"cost": "max", "n": 2}),
        ("move-onto-facility", "201/100", {"cost": "max", **EVERY_M}),
        ("move-onto-facility", "2", {"cost": "max", "m": "m", "k": "k", "where": "m >= 2"}),  # false at k = 1
        ("move-away-as-printed", "2", {"cost": "max", "m": 2, "k": 2}),
        ("equal-costs", "k", {"cost": "social", "anonymous": True, "m": 2, "k": "k", "where": "k >= 2"}),
        ("equal-costs", "k - 1", {"cost": "social", "m": 2, "k": "k", "where": "k >= 2"}),  # not without anonymity
        ("move-onto-facility", "1", {"cost": "max", "m": 2, "k": 1}),  # nobody need pay, so any ratio holds
    ],
)
def test_a_bound_that_is_not_forced_gets_no_certificate(function, at_least, keywords):
    with pytest.raises(NoCertificate):
        certificate(function, at_least, **keywords)
