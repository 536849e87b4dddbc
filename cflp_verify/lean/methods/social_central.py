"""Bounds the social ratio of one or two facilities, by counting the agents on either side of each."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import partial

from ..errors import NoCertificate, NotApplicable
from ..expressions import (
    Expr,
    any_of,
    cast,
    indices_read,
    maximum,
    minimum,
    name,
    number,
    read,
    subexpressions,
    substituted,
)
from ..linear.sizes import is_about_sizes
from ..proof import Proof
from ..rule import LeanRule, TreeRule
from ..setting import BoundCase
from ..size_cases import SizeCase, in_cases
from ..translation import SORTED
from .social_profile import (
    ProfileFacts,
    contiguous_rivals,
    feasibility,
    on_profile,
    pays_least,
    tree_by_rank,
    written_out,
)

_ZERO, _ONE, _CUT = number(0, "Nat"), number(1, "Nat"), name("cut", "Nat")
_NOT_SHOWN = "the bound does not follow from how many agents stand on either side of each facility"


@dataclass(frozen=True)
class RankRun:
    """`size` ranks from `start` on. Where those depend on a rival, they cover `inner` and lie within `outer`."""

    start: Expr
    size: Expr
    inner: tuple[Expr, Expr]
    outer: tuple[Expr, Expr]

    @classmethod
    def of(cls, start: Expr, size: Expr) -> "RankRun":
        return cls(start, size, (start, start + size), (start, start + size))


@dataclass(frozen=True)
class Flank:
    """A rank beside a facility. At least `few` of a run's agents are there or beyond, and at most `many` are not."""

    rank: Expr
    many: Expr
    few: Expr

    def proof(self, case: SizeCase, ratio: Expr) -> str:
        return case.proves(cast(self.many), ratio, cast(self.few))


@dataclass(frozen=True)
class Centre:
    """The evidence that a location is `Central` to a run, at some ratio."""

    case: SizeCase
    ratio: Expr
    location: Expr
    left: Flank
    right: Flank

    def term(self) -> str:
        """Return the proof, which uses the hypothesis `one`, that the ratio is at least 1."""
        left, right, location = self.left, self.right, self.location
        counts = " ".join(each.argument for each in (left.rank, right.rank, left.many, left.few, right.many, right.few))
        between = (read(SORTED, left.rank) <= location) & (location <= read(SORTED, right.rank))
        outweighed = " ".join(flank.proof(self.case, self.ratio) for flank in (left, right))
        given = f"(o := sorted x) (y := {on_profile(location)}) {counts}"
        return f"(central_of {given} one {outweighed} (by omega) {ProfileFacts(self.case).proves(between)})"


def centre_of(case: SizeCase, ratio: Expr, location: Expr, run: RankRun) -> Centre | None:
    """Return evidence that the location is central, from the ranks that it reads and the ends of the run."""
    start, end, facts = run.start, run.start + run.size, ProfileFacts(case)
    ranks = [*indices_read(SORTED, [location]), run.inner[0], run.inner[1] - 1]
    left = right = None
    for rank in (each for each in ranks if case.entails((start <= each) & (each < end))):
        many, few = case.simplified(run.outer[1] - rank - 1), case.simplified(rank + 1 - run.inner[0])
        counted = (end <= rank + 1 + many) & (start + few <= rank + 1)
        if not left and case.entails(counted) and facts.shows(read(SORTED, rank) <= location):
            left = Flank(rank, many, few) if case.shows(cast(many), ratio, cast(few)) else None
        many, few = case.simplified(rank - run.outer[0]), case.simplified(run.inner[1] - rank)
        counted = (rank <= start + many) & (rank + few <= end)
        if not right and case.entails(counted) and facts.shows(location <= read(SORTED, rank)):
            right = Flank(rank, many, few) if case.shows(cast(many), ratio, cast(few)) else None
    return Centre(case, ratio, location, left, right) if left and right else None


def at_least_one(case: SizeCase, ratio: Expr, flanks: Sequence[Flank] = ()) -> str:
    """Return the tactic for `one`. It is shown directly, or by a flank that has more agents against it than for it."""
    if case.shows(cast(_ONE), ratio, cast(_ONE)):
        flanks = [Flank(_ZERO, _ONE, _ONE)]
    flanks = list({(flank.many, flank.few): flank for flank in flanks}.values())
    tests = [(flank.few > 0) & (flank.few <= flank.many) for flank in flanks]
    if not case.entails(any_of(tests)):
        raise NoCertificate("the bound was not shown to be at least 1")
    proofs = [
        f"AtMostTimes.one_le (many := {flank.many}) (few := {flank.few}) {flank.proof(case, ratio)} (by omega)"
        for flank in flanks
    ]
    earlier = "".join(f"if _ : {test} then {each} else\n  " for test, each in zip(tests[:-1], proofs, strict=False))
    return f"have one : (1 : Rat) ≤ {ratio} :=\n  {earlier}{proofs[-1]}"


def social_by_counting(rule: LeanRule, proof: Proof, cases: list[BoundCase]) -> None:
    """Prove the bound for one facility, or for two that serve each agent at the nearer one."""
    tree = tree_by_rank(rule)
    m = len(rule.setting.capacities)
    if rule.is_lottery or m > 2 or (m == 2 and rule.assignment == "blocks"):
        raise NotApplicable("the rule does not serve each agent at the nearest of at most two facilities")
    tests = _tests_on_sizes(proof.locations(tree))
    proof.modules.append("SocialCentral")
    tactics = in_cases(proof, rule.setting.bound(cases), tests, partial(_one if m == 1 else _pair, tree))
    proof.tactics += [*feasibility(tree, proof), *tactics]


def _tests_on_sizes(locations: Sequence[Expr]) -> list[Expr]:
    tests = [each.parts[0] for each in subexpressions(locations) if (each.op, each.sort) == ("if", "Rat")]
    return list(dict.fromkeys(filter(is_about_sizes, tests)))


def _located(rule: TreeRule, case: SizeCase) -> tuple[list[Expr], list[str]]:
    """Return the locations in a case that decides all their tests on the sizes, and tactics that write them so."""
    locations, tactics = case.proof.locations(rule), written_out(rule, "rule_eq")
    holds = {test: case.entails(test) for test in _tests_on_sizes(locations)}
    where = " at allowed ⊢" if rule.assignment == "nearest" else ""
    for test, value in holds.items():
        tactics.append(f"have decided : {test if value else ~test} := by omega")
        tactics.append(f"repeat rw [if_{'pos' if value else 'neg'} (α := Rat) decided]{where}")

    def taken(each: Expr) -> Expr | None:
        is_decided = (each.op, each.sort) == ("if", "Rat") and each.parts[0] in holds
        return each.parts[1 if holds[each.parts[0]] else 2] if is_decided else None

    return [substituted(each, taken) for each in locations], tactics


def _one(rule: TreeRule, case: SizeCase, ratio: Expr) -> list[str]:
    n = rule.setting.n
    (location,), written = _located(rule, case)
    centre = centre_of(case, ratio, location, RankRun.of(_ZERO, n))
    if not centre or not case.entails(n <= rule.setting.capacities[0]):
        raise NoCertificate(_NOT_SHOWN)
    _, rivals = contiguous_rivals(rule, case.proof)
    return [
        at_least_one(case, ratio, [centre.left, centre.right]),
        f"refine socialRatio_of_one (mechanism := {rule.mechanism}) {n.argument} rfl {rivals} one fun x profile => ?_",
        *written,
        f"exact ⟨_, {pays_least(rule, case.proof, [location], 'allowed')},\n  {centre.term()}⟩",
    ]


def _pair(rule: TreeRule, case: SizeCase, ratio: Expr) -> list[str]:
    n = rule.setting.n
    locations, written = _located(rule, case)
    (c, d), rivals = contiguous_rivals(rule, case.proof)
    for most in dict.fromkeys([c, d, n - 1]):
        if not case.entails((((c <= most) & (d <= most)) | n.equals(most + 1)) & (most > 0) & (most < n)):
            continue
        cut = case.assuming((n <= _CUT + most) & (most >= _CUT))
        left = centre_of(cut, ratio, minimum(*locations), RankRun(_ZERO, _CUT, (_ZERO, n - most), (_ZERO, most)))
        right = centre_of(cut, ratio, maximum(*locations), RankRun(_CUT, n - _CUT, (most, n), (n - most, n)))
        if left and right:
            sizes = " ".join(each.argument for each in (n, c, d, most))
            lemma = f"socialRatio_of_pair (mechanism := {rule.mechanism}) {sizes} rfl {rivals} (by omega) one"
            return [
                at_least_one(case, ratio, [left.left, left.right, right.left, right.right]),
                f"refine {lemma} fun x profile => ?_",
                *written,
                f"refine ⟨_, _, {pays_least(rule, case.proof, locations, 'allowed')}, fun cut range => ⟨?_, ?_⟩⟩",
                f"· exact {left.term()}",
                f"· exact {right.term()}",
            ]
    raise NoCertificate(_NOT_SHOWN)
