"""A lower bound's proof comes in steps, each of which follows from just the facts that it names."""

import random
import re
from dataclasses import replace
from fractions import Fraction
from pathlib import Path

import pytest

from cflp_verify import Setting, lower_bound
from cflp_verify.lower_bounds import verdicts
from cflp_verify.lower_bounds.reasoning import deduction, narration
from cflp_verify.lower_bounds.reasoning.deduction import deduce, follows, named_facts
from cflp_verify.lower_bounds.reasoning.notation import Notation
from cflp_verify.lower_bounds.variables import SLACK
from cflp_verify.questions.answering import answer_all
from cflp_verify.questions.kinds.lower_bounds import LowerBound, class_of
from cflp_verify.questions.requests import Request
from cflp_verify.questions.sources import BUILT_IN_ADVERSARIES, source_of
from cflp_verify.symbolic import terms
from cflp_verify.symbolic.valuation import Valuation

SAVED = f"{Path(__file__).parents[1] / 'released' / 'saved_adversary.py'}:found"


def middle_moves(unknown, setting):
    unknown([0, unknown([0, 2, 4])[1], 4])


def both_move(unknown, setting):
    served_at = unknown([Fraction(1, 3), Fraction(2, 3)])
    unknown([min(max(served_at[0], 0), 1), Fraction(2, 3)])
    unknown([Fraction(1, 3), min(max(served_at[1], 0), 1)])


def weights(unknown, setting):
    unknown.weigh([0, 2], ratio=1, lies={}, at_least=1)
    unknown.weigh([1, 2], ratio=0, lies={(1, 0): 1, (2, 3): 1}, at_least=1)
    unknown.weigh([1, 3], ratio=1, lies={}, at_least=1)


def answered(adversary, setting, bound, seconds=120, **flags):
    """Return the finding for the social cost, from this very process."""
    question = replace(LowerBound.of(None, False, bound, class_of(flags.get), False), seconds_for_steps=seconds)
    request = Request(source_of(adversary, None, None, BUILT_IN_ADVERSARIES), setting, question)
    return next(answer_all([request], 600, keep_queries=False))


@pytest.fixture
def deductions(monkeypatch):
    found = []

    def recorded(argument):
        found.append((argument, deduce(argument)))
        return found[-1][1]

    monkeypatch.setattr(narration, "deduce", recorded)
    return found


@pytest.mark.parametrize(
    ("adversary", "setting", "bound", "flags"),
    [(SAVED, Setting(m=2, k=4), 3, {}), ("equal-costs", Setting(m=2, k=3), 2, {"anonymous": True})],
)
def test_each_step_follows_from_what_it_names_and_from_no_less(adversary, setting, bound, flags, deductions):
    assert answered(adversary, setting, bound, **flags).is_proved
    for argument, steps in deductions:
        assert steps[-1].fact is terms.FALSE
        for index, step in enumerate(steps):
            facts = named_facts(argument, steps[:index])
            assert follows(step, facts)
            assert len({premise.place for premise in argument.premises if premise.name in step.uses}) <= 1
            for name in step.uses:
                assert not follows(replace(step, uses=tuple(set(step.uses) - {name})), facts)
        for step in steps[:-1]:
            for stronger in (terms.FALSE, step.fact & (Fraction(1, 1000) > SLACK)):
                assert not follows(replace(step, fact=stronger), named_facts(argument, steps))


def test_a_wrong_step_is_never_shown(monkeypatch):
    monkeypatch.setattr(deduction, "consequences", lambda *_: [terms.real("P1.7") > 5, terms.real("P1.7") < 5])
    (case,) = answered(SAVED, Setting(m=2, k=4), 3).details["proof"]
    assert [step["fact"] for step in case["steps"]] == ["contradiction"]


def test_with_no_time_the_verdict_stays_and_the_step_says_that_it_is_an_outline():
    finding = answered(SAVED, Setting(m=2, k=4), 3, seconds=1e-9)
    (case,) = finding.details["proof"]
    (step,) = case["steps"]
    assert finding.is_proved
    assert set(case["uses"]) <= set(step["uses"])
    assert "only an outline" in step["sentence"]


@pytest.mark.parametrize("seconds", [0.02, 0.3])
def test_every_case_has_steps_wherever_time_runs_out(seconds):
    finding = answered("equal-costs", Setting(m=2, k=3), 2, seconds, anonymous=True)
    assert finding.is_proved
    assert all(case["steps"][-1]["fact"] == "contradiction" for case in finding.details["proof"])


def test_the_inner_checks_of_a_search_look_for_no_steps(monkeypatch):
    monkeypatch.setattr(verdicts, "narrated", None)
    assert "steps" not in answered(SAVED, Setting(m=2, k=4), 3, seconds=0).details["proof"][0]


def test_a_found_proof_fits_a_page_and_draws_every_profile():
    results = lower_bound(m=2, k=4, cost="social", at_least=3, timeout=300)
    text, (case,) = results.as_text(), results.to_json()["results"][0]["proof"]
    assert case["steps"][-1]["fact"] == "contradiction"
    assert all(step.keys() == {"sentence", "fact", "uses"} for step in case["steps"])
    assert "ε" in text
    assert not re.search(r"slack|P\d\[|10001", text)
    assert len(text.splitlines()) <= 66
    assert re.findall(r"^ +(P\d+) +--", text, re.MULTILINE) == list(case["profiles"])
    assert results._repr_html_().count("<li>") == len(case["steps"])


@pytest.mark.parametrize(
    ("adversary", "question"),
    [
        ("move-onto-facility", {"m": 2, "k": 2, "cost": "max"}),
        (middle_moves, {"n": 3, "m": 2, "cost": "max", "free": True}),
        (both_move, {"n": 2, "domain": "0,1", "preference": "obnoxious"}),
    ],
)
def test_every_name_is_defined_before_it_is_used(adversary, question):
    (result,) = lower_bound(adversary, at_least=2, **question)
    for case in result.details["proof"]:
        assert len(case["steps"]) > 2
        text = " ".join([case["opening"], *(step["sentence"] for step in case["steps"])])
        for name in set(re.findall(r"[yz][₀-₉]+|P\d+", text)):
            sentence = next(each for each in text.split(". ") if re.search(rf"{name}(?![\d₀-₉])", each))
            assert re.search(rf"[Ll]et ([yz₀-₉, ]|and)*{name}", sentence)
            assert name in case["quantities"] or name in case["profiles"]


def test_a_bound_for_lotteries_adds_up_its_floors():
    (result,) = lower_bound(weights, n=2, cost="max", at_least="3/2", randomized=True)
    steps = [step for row in result.details["proof"] for step in row["steps"]]
    facts = ["V₁ − c₁(1, 0) ≥ 1", "c₂(1, 1) + c₂(2, 2) ≥ 1", "V₃ − c₃(2, 3) ≥ 1", "S < 3", "contradiction"]
    assert [step["fact"] for step in steps] == facts
    assert steps[-1]["uses"] == ["step 1", "step 2", "step 3", "step 4"]


def test_found_weights_are_worded_for_the_bound_that_they_prove():
    def three_profiles(unknown, setting):
        for profile in ([0, 2], [1, 2], [1, 3]):
            unknown(profile)

    (result,) = lower_bound(three_profiles, n=2, cost="max", at_least="5/4", randomized=True)
    assert f"below {result.value}." in result.details["supposition"]


def test_symbolic_sizes_say_that_they_have_no_steps():
    results = lower_bound("move-onto-facility", m=2, k="k", where="k >= 2", cost="max", at_least=2)
    assert results
    assert "No steps are given" in results.as_text()


def as_python(written):
    signs = {"−": "-", "≤": "<=", "≥": ">=", "≠": "!=", "ε": "e"}
    source = re.sub(r"\|(.+?)\|", r"abs(\1)", written.replace(" = ", " == ").translate(str.maketrans(signs)))
    return re.sub(r"\d+", r"Fraction(\g<0>)", re.sub(r"(?<=\d) ?(?=[pqe]|abs|min|max)", "*", source))


def test_a_written_fact_means_what_was_checked():
    chance, p, q = random.Random(0), terms.real("p"), terms.real("q")
    notation = Notation({p.atom: "p", q.atom: "q"})

    def linear():
        return terms.weighted_sum((Fraction(chance.randint(-2, 2), chance.randint(1, 2)), x) for x in (p, q, SLACK, 1))

    def side():
        pair = [linear(), linear()]
        return chance.choice([pair[0], abs(pair[0]), terms.minimum(pair), terms.maximum(pair)]) * chance.choice([1, -2])

    def comparison():
        left, right = chance.choice([(side(), side()), (p, linear())])
        return chance.choice([left <= right, left > right, left.equals(right), ~left.equals(right)])

    for _ in range(150):
        fact = chance.choice([comparison(), comparison() & comparison(), comparison() | (comparison() & comparison())])
        source = compile(as_python(notation.formula(fact)), "fact", "eval")
        for _ in range(12):
            values = {name: Fraction(chance.randint(-2, 2)) for name in "pqe"}
            expected = Valuation(values | {"slack": values["e"]}).holds(fact)
            assert eval(source, {"Fraction": Fraction}, values) == expected, notation.formula(fact)
