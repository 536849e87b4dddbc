"""Follows an adversary in Lean: by cases on the bound's formula, and then on each branch that the adversary takes."""

import math
from collections.abc import Callable, Sequence
from fractions import Fraction
from typing import Protocol, TypeVar

from ...lower_bounds.bound import Bound
from ...model.optimum import Total
from ...symbolic import terms
from ...symbolic.terms import Formula, Term
from ..errors import NoCertificate
from ..expressions import Expr, name, number, subexpressions
from ..proof import Fact, Proof
from ..setting import BoundCase
from ..translation import meaning
from .contradiction import contradiction
from .multiples import Multiples, ring_identity, signed_parts
from .outcomes import TargetRatio
from .paths import TracedPath, paths_of
from .profiles import Profiles, equal_by_cases
from .scope import EVIDENT, Lemmas, NeedsCases, ProofScope, below

_MOST_CASES = 120  # each costs Lean up to a few seconds
_LONGEST = 500_000  # characters of arithmetic, of which Lean checks about 15,000 in a second
_CASTS = "simp only [Rat.natCast_add, Rat.natCast_mul, Rat.natCast_ofNat, cast_max] <;> "

Tactics = list[str]


class _Case(Protocol):
    """A leaf of a decision tree."""

    @property
    def conditions(self) -> tuple[Formula, ...]: ...


Leaf = TypeVar("Leaf", bound=_Case)


class Follower:
    """A writer of the tactics that prove a lower bound from the problem's adversary."""

    def __init__(self, proof: Proof, bound: Bound, total: Total, cases: Sequence[BoundCase]) -> None:
        self._proof = proof
        self._setting = proof.setting
        self._bound = bound
        self._total = total
        self._cases = cases
        self._splits = 0

    def tactics(self) -> Tactics:
        setting = self._setting
        if setting.sites or setting.precondition is not None or setting.parameters:
            raise NoCertificate("a lower bound is not certified where there are sites or a precondition")
        scope = ProofScope(Lemmas())
        for index, condition in enumerate(setting.conditions):
            scope = scope.assuming(condition, f"given{index}")
        if setting.every_m and not scope.entails(setting.m >= 2):
            raise NoCertificate("for every m, a lower bound is certified only from m = 2 on")
        self._proof.modules += [
            "Checker",
            "Tally",
            *["FreeService"] * self._bound.free,
            *["FullFacilities"] * setting.every_m,
        ]

        def written(_: BoundCase, condition: Formula, scope: ProofScope, __: Tactics) -> tuple[Expr, ProofScope]:
            return setting.translate.condition(condition), scope

        tactics = [*self._opening(scope), *self._tree(self._cases, 0, scope, written, self._bound_case)]
        self._proof.lemmas = ["open Adversary", *self._proof.lemmas, *scope.lemmas.used_by(tactics)]
        if sum(map(len, self._proof.lemmas)) > _LONGEST:
            raise NoCertificate("the adversary has too many cases for Lean")
        return tactics

    def _opening(self, scope: ProofScope) -> Tactics:
        setting, bound = self._setting, self._bound
        where = setting.applied("setting")
        inside, domain = "True", "nofun"
        if setting.domain:
            inside = f"{setting.domain[0]} ≤ v ∧ v ≤ {setting.domain[1]}"
            domain = "fun _ same => Option.some.inj same ▸ h"
        service = f"imposedService {where}"
        if bound.free:
            room = below(scope.omega(setting.n <= each) for each in setting.capacities)
            service = f"freeService {where} {EVIDENT} (Below.all (m := {setting.m}) {room})"
        flags = f"{str(bound.free).lower()}, {str(bound.anonymous).lower()}"
        total = ".social" if self._total is Total.SOCIAL else ".max"
        return [
            f"intro mechanism feasible truthful {'swaps ' * bound.anonymous}smaller below within",
            f"let R : Rules := ⟨{setting.n}, {where}.capacities, fun v => {inside}, {flags}, {total}⟩",
            f"obtain ⟨G⟩ : Nonempty (Play R (max smaller 0)) := exists_play ({service}) R.inside R.anonymous R.total",
            f"  (fun _ h => {domain}) rfl (fun _ => rfl) feasible truthful "
            f"{'(fun _ => swaps)' if bound.anonymous else 'nofun'} within",
        ]

    def _tree(
        self,
        leaves: Sequence[Leaf],
        depth: int,
        scope: ProofScope,
        written: Callable[[Leaf, Formula, ProofScope, Tactics], tuple[Expr, ProofScope]],
        finish: Callable[[Leaf, ProofScope], Tactics],
    ) -> Tactics:
        """Return the tactics for the leaves that share their first `depth` conditions."""
        if not leaves:
            return [f"exact {scope.linear()}"]
        if len(leaves[0].conditions) == depth:
            return finish(leaves[0], scope)
        tactics: Tactics = []
        condition = leaves[0].conditions[depth]
        test, scope = written(leaves[0], condition, scope, tactics)

        def side(holds: bool, scope: ProofScope) -> Tactics:
            taken = [each for each in leaves if (each.conditions[depth] is condition) == holds]
            return self._tree(taken, depth + 1, scope, written, finish)

        return [*tactics, *(side(True, scope) if scope.entails(test) else self._by_cases(test, scope, side))]

    def _by_cases(self, test: Expr, scope: ProofScope, side: Callable[[bool, ProofScope], Tactics]) -> Tactics:
        self._splits += 1
        if self._splits > _MOST_CASES:
            raise NoCertificate("the adversary has too many cases for Lean")
        label = f"case{self._splits}"
        tactics = [f"by_cases {label} : {test}"]
        for holds in (True, False):
            block = "\n".join(side(holds, scope.assuming(test if holds else ~test, label)))
            tactics.append("· " + block.replace("\n", "\n  "))
        return tactics

    def _bound_case(self, case: BoundCase, scope: ProofScope) -> Tactics:
        if not case.bottom.is_constant or (self._total is Total.MAX and not case.top.is_constant):
            raise NoCertificate("a bound that varies with the sizes must be a polynomial, for the social cost")
        setting, value = self._setting, case.top * terms.inverse(case.bottom)
        written = setting.bound([case])
        is_trivial = value.is_constant and value.constant <= 1
        paths = [] if is_trivial else paths_of(setting.problem, case.conditions)
        formula = setting.bound(self._cases)
        same = equal_by_cases(formula, written, scope)
        tactics = [
            f"replace below : smaller < {written} := lt_of_lt_of_eq below (show ({formula} : Rat) = _ from {same})"
        ]
        if setting.every_m:
            starts = [each.start for path in paths for profile in path.value.profiles for each in profile]
            for proposition, term in Multiples(self._proof).facts(scope, case.conditions, [value, *starts]):
                tactics.append(f"have {(label := f'scaled{len(scope.facts)}')} : {proposition} := {term}")
                scope = scope.assuming(proposition, label)
        target = TargetRatio(
            self._total, written, None if value.is_constant else self._fraction(value, written, tactics)
        )
        scope = self._take_slack(target, is_trivial, scope, tactics)
        return [*tactics, *self._follow(paths, target, scope)]

    def _fraction(self, value: Term, written: Expr, tactics: Tactics) -> tuple[Expr, Expr, Expr]:
        """Add the hypothesis `fraction`, which gives the bound in natural numbers, and return those."""
        self._proof.modules.append("LargeGroups")
        bottom = math.lcm(*(Fraction(each).denominator for each in value.data))
        top, less = map(self._setting.translate.size, signed_parts(value * bottom))
        is_plain = not any(part.op in ("-", "min", "if") for part in subexpressions([top, less]))
        if not is_plain or meaning(top) - meaning(less) is not meaning(written) * bottom:
            raise NoCertificate("a bound that varies with the sizes must be a polynomial, for the social cost")
        identity = f"(({bottom} : Nat) : Rat) * {written.argument} + (({less} : Nat) : Rat) = (({top} : Nat) : Rat)"
        tactics.append(
            f"have fraction : Fraction {written.argument} {top.argument} {less.argument} {bottom} := "
            f"⟨by decide, {ring_identity(self._proof, identity, _CASTS)}⟩"
        )
        return top, less, number(bottom, "Nat")

    def _take_slack(self, target: TargetRatio, is_trivial: bool, scope: ProofScope, tactics: Tactics) -> ProofScope:
        setting, slack = self._setting, name("slack")
        exceeds_one = target.fraction[2] + target.fraction[1] < target.fraction[0] if target.fraction else None
        if exceeds_one is None and not is_trivial:
            reason = ".inl (by decide +kernel)"
        elif exceeds_one is not None and scope.entails(exceeds_one):
            reason = f".inl (fraction.above_one {scope.omega(exceeds_one)})"
        elif not setting.domain and scope.entails(more := setting.m < setting.n):
            self._proof.modules.append("LeastRatio")
            length = "(Nat.lt_of_le_of_lt (Nat.le_of_eq List.length_replicate) {})" if setting.every_m else "{}"
            reason = f".inr (G.one_le (fun _ => trivial) {length.format(scope.omega(more))})"
        else:
            raise NoCertificate("a bound of at most 1 is certified only on the line, with more agents than facilities")
        tactics.append(f"obtain ⟨slack, positive, small, one, ⟨G⟩⟩ := G.exists_slack below ({reason})")
        facts = [Fact(slack > 0, "positive"), Fact(slack <= Fraction(1, 100), "small")]
        if exceeds_one is None:
            facts.append(Fact(target.value - slack >= 1, "one"))
        else:
            facts.append(Fact(exceeds_one, "fraction.of_slack positive one"))
        for fact in facts:
            scope = scope.assuming(*fact)
        return scope

    def _follow(self, paths: Sequence[TracedPath], target: TargetRatio, scope: ProofScope) -> Tactics:
        def written(
            path: TracedPath, condition: Formula, scope: ProofScope, tactics: Tactics
        ) -> tuple[Expr, ProofScope]:
            profiles = Profiles(self._proof, path.value)
            return profiles.translate.condition(condition), profiles.introduce([condition], scope, tactics)

        def finish(path: TracedPath, scope: ProofScope) -> Tactics:
            profiles, tactics = Profiles(self._proof, path.value), Tactics()
            for question in profiles.questions:
                scope = profiles.introduce_profile(question, scope, tactics)
            scope = profiles.introduce(path.value.agents, scope, tactics)
            return [*tactics, *refute(profiles, scope)]

        def refute(profiles: Profiles, scope: ProofScope) -> Tactics:
            try:
                return contradiction(self._proof, self._bound, target, profiles, scope)
            except NeedsCases as open_question:
                return self._by_cases(open_question.condition, scope, lambda _, inner: refute(profiles, inner))

        return self._tree(paths, 0, scope, written, finish)
