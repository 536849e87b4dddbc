"""Tests the search for piecewise-linear certificates against z3, and that Lean accepts them only as they are."""

import random
import re
from fractions import Fraction
from functools import reduce
from operator import add

import pytest

from cflp_verify.lean.errors import NoCertificate
from cflp_verify.lean.expressions import FALSE, TRUE, dist, ite, maximum, minimum, name, number, read
from cflp_verify.lean.linear import search
from cflp_verify.lean.linear.sizes import omega_proves
from cflp_verify.lean.linear.writing import linear_term
from cflp_verify.lean.translation import meaning
from cflp_verify.model import clock
from cflp_verify.model.errors import OutOfTime
from cflp_verify.solver.z3_solver import solve

from .checking import complaints, needs_lean

A, B, P = name("a"), name("b"), name("P", "Prop")
J, K = name("j", "Nat"), name("k", "Nat")
HEADER = "import Checker\nimport Model\nimport Ranks\n"
VARIABLES = "(a b : Rat) (j k : Nat) (P : Prop) [Decidable P] (x : Nat → Rat) (up : Ascending x)"
TRIANGLE = dist(A, read("x", 0)) <= dist(A, B) + dist(B, read("x", 0))


def example(goal, facts=(), sizes=()):
    named = [(each, f"h{index}") for index, each in enumerate([*facts, *sizes])]
    term = linear_term(goal, named[: len(facts)], {"x": "up"}, sizes)
    return f"example {VARIABLES}{''.join(f' ({label} : {each})' for each, label in named)} : {goal} := {term}\n"


class RandomGoals(random.Random):
    def size(self, depth):
        if not depth or self.random() < 0.4:
            return self.choice([J, K, number(self.randint(0, 2), "Nat")])
        p, q = self.size(depth - 1), self.size(depth - 1)
        return self.choice([p + q, p - q, p / 2, 2 * p, maximum(p, q), minimum(p, q), p + 1, ite(A < B, p, q)])

    def value(self, depth):
        factor = Fraction(self.choice([-3, -1, 1, 2]), self.randint(1, 3))
        if not depth:
            return self.choice([A, B, number(factor), read("x", self.size(1))])
        p, q = self.value(depth - 1), self.value(self.randrange(depth))
        pieces = [maximum(p, q), minimum(p, q), abs(p), dist(p, q), ite(self.proposition(depth - 1), p, q)]
        return self.choice([p + q, p - q, -p, factor * p, p * factor, p / factor, *pieces])

    def proposition(self, depth):
        kind = self.random()
        if depth and kind < 0.5:
            p, q = self.proposition(depth - 1), self.proposition(depth - 1)
            return self.choice([p & q, p | q, p.implies(q), ~p])
        if kind > 0.95:
            return self.choice([P, TRUE, FALSE])
        side = self.size if kind > 0.8 else self.value
        p, q = side(depth), side(depth)
        return self.choice([p <= q, p < q, p.equals(q)])

    def problems(self, count):
        for _ in range(count):
            goal, *facts = (self.proposition(2) for _ in range(4))
            yield goal, facts, solve("it fails", [meaning(each) for each in (J >= 0, K >= 0, ~goal, *facts)]) is None


def test_there_is_a_certificate_exactly_when_the_goal_follows():
    for goal, facts, follows in RandomGoals(0).problems(100):
        if follows:
            example(goal, facts)
        else:
            with pytest.raises(NoCertificate, match="does not follow"):
                example(goal, facts)


@needs_lean
def test_lean_accepts_random_goals_and_goals_about_ranks():
    examples = [example(goal, facts) for goal, facts, follows in RandomGoals(1).problems(40) if follows]
    assert len(examples) > 10
    examples += [
        example(read("x", K * J) <= read("x", (J + 1) * K)),
        example(read("x", K * (J - 1)) <= read("x", J * K)),
        example(read("x", J + 1) <= read("x", K), sizes=[J < K]),
        example(ite(K <= J, read("x", K), read("x", J)).equals(minimum(read("x", K), read("x", J)))),
        example(number(1) < Fraction(3, 2)),
    ]
    assert complaints(HEADER + "".join(examples)) == ""


@needs_lean
def test_lean_rejects_each_tampered_certificate():
    honest = example(TRIANGLE)
    numeral = r"\(nat_lit \w+\)"

    def changed(pattern, new):
        text = re.sub(pattern, new, honest, count=1)
        assert text != honest
        return text

    tampered = [
        honest.replace(" ≤ ", " < ").replace("(.le", "(.lt", 1),  # a stronger goal, stated consistently
        changed(rf"(\.sum {numeral} {numeral}) \(nat_lit (\w+)\)", r"\1 (\2 + 4096)"),  # a weight
        changed(rf"(\.sum) {numeral}", r"\1 0"),  # a nogood with too few members
        changed(rf"(\.given) {numeral}", r"\1 0"),
        changed(rf"(\.chain {numeral}) {numeral} {numeral}", r"\1 0 60000"),  # a step that rests on a later one
        changed(rf"{numeral} ({numeral} \(\.two {numeral} \(\.two(?!.*abs_is))", r"1 \1"),  # digits that overflow
    ]
    said = complaints(HEADER + honest + "".join(tampered))
    first = HEADER.count("\n") + 2
    assert set(map(int, re.findall(r"<stdin>:(\d+):\d+: error", said))) == set(range(first, first + len(tampered)))


def test_products_of_sizes_are_multiplied_out_and_no_more():
    assert omega_proves(K * J + K <= (J + 1) * K, [])
    assert omega_proves(J * K <= K * (J - 1) + K, [])
    assert not omega_proves(K <= K * J, [J >= 1])


def test_only_the_facts_that_are_needed_appear():
    term = linear_term(abs(A) <= B, [(A <= B, "above"), (A <= 7, "spare"), (-B <= A, "below")], {}, [])
    assert ("above" in term, "below" in term, "spare" in term) == (True, True, False)


def test_ties_do_not_multiply_the_cases():
    reports = [read("x", rank) for rank in range(21)]
    median, other = (reduce(add, (dist(each, place) for each in reports)) for place in (reports[10], A))
    assert example(median <= other).count(".sum") < 100


def test_the_search_gives_up_on_too_many_cases_and_at_the_deadline(monkeypatch):
    with clock.deadline(0), pytest.raises(OutOfTime):
        example(TRIANGLE)
    monkeypatch.setattr(search, "_MOST_CONFLICTS", 0)
    with pytest.raises(NoCertificate, match="too many cases"):
        example(TRIANGLE)
