"""The printed text, run on fractions, has the value of the terms that it was printed from."""

import math
from fractions import Fraction
from random import Random

import pytest

from cflp_verify import Setting
from cflp_verify.model.outcome import Draw
from cflp_verify.printing.rule import Rule, RuleScope, TooLarge
from cflp_verify.printing.running import CompiledRule, Misprint
from cflp_verify.printing.source import source
from cflp_verify.provers.faithfulness import point_of
from cflp_verify.symbolic import terms
from cflp_verify.symbolic.counting import at_least
from cflp_verify.symbolic.orders import AtRank, Order, RankOf
from cflp_verify.symbolic.paths import Path
from cflp_verify.symbolic.profile import agent_report, sorted_report
from cflp_verify.symbolic.program import Leaf, Program
from cflp_verify.symbolic.sorting import order_statistics
from cflp_verify.symbolic.valuation import Valuation

N = 4
ONE, SIZE = terms.term(1), terms.integer("n")
LISTED = tuple(terms.real(f"_value{i}") for i in range(3))
NUMBERS = [0, 1, -1, 1, -1, 2, -2, 3, Fraction(1, 2), Fraction(-1, 3), Fraction(2, 3)]


class Maker:
    """Random terms of every kind. What it has made is used again, so that parts repeat."""

    def __init__(self, random, named_size):
        self.random, self.named_size = random, named_size
        self.made = [*map(sorted_report, range(N)), *LISTED]
        if named_size:
            self.made += [sorted_report(SIZE - 1), sorted_report(terms.floor((SIZE - 1) * Fraction(1, 2))), SIZE]
        elif random.random() < 0.6:
            self.made += map(agent_report, range(N))

    def some(self, depth, least=2, most=4):
        return [self.term(depth - 1) for _ in range(self.random.randint(least, most))]

    def order(self, depth, size):
        width = self.random.choice([1, 1, 2])
        keys = [self.some(depth, width, width) for _ in range(size)]
        return Order(keys, [key[0] for key in keys])

    def term(self, depth):
        pick, size = self.random.choice, self.random.randint(2, 4)
        if depth <= 0:
            return pick(self.made) if self.random.random() < 0.8 else terms.term(pick(NUMBERS))
        rank = self.random.randrange(size)
        makers = [
            lambda: terms.weighted_sum((pick(NUMBERS), each) for each in self.some(depth)),
            lambda: terms.total(self.some(1, 3, 6)) * pick(NUMBERS) + pick(NUMBERS),
            lambda: pick([terms.maximum, terms.minimum])(self.some(depth)),
            lambda: abs(self.term(depth - 1) - self.term(depth - 1)),
            lambda: terms.ite(self.formula(depth - 1), *self.some(depth, 2, 2)),
            lambda: terms.ite(self.formula(depth - 1), pick(NUMBERS), pick(NUMBERS)),
            lambda: terms.real_floor(self.term(depth - 1) * pick(NUMBERS)),
            lambda: math.prod(self.some(1, 2, 2)),
            lambda: order_statistics(self.some(depth, size, size + 1))(rank),
            lambda: AtRank(self.order(depth, size), rank).term(self.some(depth, size, size)),
            lambda: AtRank(self.order(depth, size), rank).term([terms.term(pick(NUMBERS)) for _ in range(size)]),
            lambda: RankOf(self.order(depth, size), rank).term(self.some(depth, size, size)),
        ]
        if self.named_size:
            makers.append(lambda: terms.floor(SIZE * pick(NUMBERS) + pick(NUMBERS)) * pick(NUMBERS) + pick(NUMBERS))
        made = pick(makers)()
        self.made += [made] if len(made.children) < 6 else []
        return made

    def formula(self, depth):
        pick, size = self.random.choice, self.random.randint(2, 4)
        a, b, c = self.some(depth + 1, 3, 3)
        if depth <= 0:
            return pick([a <= b, a < b, a.equals(b), ~a.equals(b), (a < b) & (b <= c), (a >= 0) & (a < 1)])
        item, rank = self.random.randrange(size), self.random.randrange(size)
        return pick(
            [
                lambda: a <= b,
                lambda: self.formula(depth - 1) & self.formula(depth - 1),
                lambda: self.formula(depth - 1) | self.formula(depth - 1),
                lambda: at_least(rank + 1, [self.formula(depth - 1) for _ in range(size + 1)]),
                lambda: self.order(depth, size).within(item, rank),
                lambda: self.order(depth, size).has_rank(item, rank),
            ]
        )()

    def leaf(self, quotient):
        random = self.random
        if random.random() < 0.1:
            return Leaf(failure="IndexError", refuses=random.random() < 0.5)
        assignment = None if self.named_size or random.random() < 0.6 else tuple(random.choices([0, 1], k=N))
        chance = random.choice([ONE, ONE, terms.term(Fraction(1, 3)), self.term(1)])
        locations = [(self.term(2) + quotient, self.term(1)) for _ in range(2)]
        return Leaf((Draw(chance, locations[0], assignment), Draw(1 - chance, locations[1], assignment)))

    def paths(self, depth, taken, leaves, quotient):
        """Below a test that a divisor is not 0, tests and outcomes may divide by it."""
        random = self.random
        if depth == 0 or random.random() < 0.15:
            leaf = random.choice(leaves) if random.random() < 0.5 else self.leaf(quotient)
            return [Path(taken, Valuation(), leaf)]
        test, inside = random.choice([self.formula(1), self.term(1) <= quotient]), quotient
        if random.random() < 0.3:
            divisor = self.term(1) - self.term(0)
            test, inside = ~divisor.equals(0), self.term(0) * terms.inverse(divisor)
            if random.random() < 0.3:
                inside = terms.ite(self.formula(0), inside, 1)
        if test is terms.TRUE or test is terms.FALSE:
            return self.paths(depth - 1, taken, leaves, quotient)
        return [
            *self.paths(depth - 1, (*taken, test), leaves, inside),
            *self.paths(depth - 1, (*taken, ~test), leaves, quotient),
        ]


def generated_rule(random, named_size):
    maker, zero = Maker(random, named_size), terms.term(0)
    paths = maker.paths(random.randint(0, 4), (), [maker.leaf(zero), maker.leaf(zero)], zero)
    scope = RuleScope(SIZE, terms.term(2), names=("n",)) if named_size else RuleScope(terms.term(N), terms.term(2))
    return Rule(scope, Program(tuple(paths), "free", random.random() < 0.5), {"w": LISTED})


@pytest.mark.parametrize("seed", range(120))
def test_generated_programs_are_printed_as_they_are(seed):
    random = Random(seed)
    rule = generated_rule(random, named_size=seed % 3 == 0)
    printed = CompiledRule(rule, source(rule, 10**6, saved=seed % 2 == 0))
    for _ in range(12):
        n = random.randint(N, N + 3) if rule.scope.names else N
        profile, values = ([Fraction(random.choice(NUMBERS)) for _ in range(count)] for count in (n, 3))
        point = point_of(tuple(profile), {"n": n} | {f"_value{i}": value for i, value in enumerate(values)})
        printed.require_faithful(rule.mechanism, Setting(n, 2), tuple(profile), point)


def plain_rule(location, n=N):
    program = Program((Path((), Valuation(), Leaf((Draw(ONE, (location,), None),))),), "free", True)
    return Rule(RuleScope(terms.term(n), ONE), program, {})


@pytest.mark.parametrize("wrong", ["x[1]", "x[0] + 1 / 2 - 1 / 2"])
def test_a_misprint_or_a_float_is_noticed(wrong):
    rule, profile = plain_rule(sorted_report(0)), tuple(map(Fraction, range(N)))
    printed = CompiledRule(rule, source(rule, 100).replace("x[0]", wrong))
    with pytest.raises(Misprint):
        printed.require_faithful(rule.mechanism, Setting(N), profile, point_of(profile, {}))


def test_a_sorted_list_from_a_larger_setting_is_not_used():
    def second(n):
        return order_statistics([*map(sorted_report, range(n)), terms.term(7), terms.term(8)])(1)

    assert second(3) is second(5)
    rule, profile = plain_rule(second(5), n=3), tuple(map(Fraction, range(3)))
    assert "x[3]" not in source(rule, 100) and "x[:5]" not in source(rule, 100)
    CompiledRule(rule, source(rule, 100)).require_faithful(rule.mechanism, Setting(3), profile, point_of(profile, {}))


def test_the_budget_stops_a_long_rule():
    with pytest.raises(TooLarge):
        source(plain_rule(terms.total(sorted_report(i) * (i + 1) for i in range(50)), n=50), 40)
