"""Bounds the social ratio of full blocks of one size, by the potential of lemma "Social cost of a chain"."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from functools import partial

from ..errors import NoCertificate, NotApplicable
from ..expressions import Expr, cast, dist, name, number, read, substituted
from ..proof import Proof
from ..rule import STEP_INDEX, STEP_NEIGHBOUR, ChainRule, LeanRule, TreeRule
from ..setting import BoundCase
from ..size_cases import SizeCase, in_cases
from ..translation import SORTED
from .social_central import Centre, RankRun, at_least_one, centre_of
from .social_profile import ProfileFacts, on_profile, tree_by_rank

_STRAYS = "a facility may stand further from its block than its neighbour does from the border between them"
_NOT_SHOWN = "the bound is below the seeds' own ratio plus the number of agents on one side of them"
_MOST_SEEDS = 3


@dataclass(frozen=True)
class _Link:
    """The claim `Trails`, of a location, its block from `start` on, and the neighbour beyond the rank `border`."""

    case: SizeCase
    start: Expr
    border: Expr
    neighbour: Expr
    location: Expr

    def holds(self) -> bool:
        return self._provable_goal() is not None

    def term(self) -> str:
        if (goal := self._provable_goal()) is None:
            raise NoCertificate(_STRAYS)
        between = ProfileFacts(self.case).proves(goal)
        if goal is not self._goal():
            general = f"show ∀ neighbour : Rat, {on_profile(goal)} from fun neighbour => {between}"
            between = f"({general}) {on_profile(self.neighbour).argument}"
        return f"⟨{self.start}, {self._last}, {self.border}, by omega, {between}⟩"

    @property
    def _last(self) -> Expr:
        return self.start + self.case.proof.setting.capacities[0] - 1

    def _goal(self) -> Expr:
        stray = dist(self.neighbour, read(SORTED, self.border))
        return (read(SORTED, self.start) - stray <= self.location) & (self.location <= read(SORTED, self._last) + stray)

    def _provable_goal(self) -> Expr | None:
        """Return the goal, if possible for any neighbour, so that the chain behind it does not matter."""
        goals = [self._goal()]
        if self.neighbour.op not in ("name", "read"):
            # Parts are replaced from the leaves up, so this meets the neighbour unchanged.
            goals.insert(0, substituted(goals[0], {self.neighbour: name("neighbour")}.get))
        return next(filter(ProfileFacts(self.case).shows, goals), None)


@dataclass(frozen=True)
class _Seeds:
    """The seeds of a chain, with `first` facilities before them and `after` after them."""

    first: Expr
    after: Expr
    inner: Expr
    centres: list[Centre]

    def opening(self, rule: LeanRule, case: SizeCase, ratio: Expr) -> list[str]:
        """Return the tactics that leave the goal `Spreads`, for a profile `x`."""
        setting, k = rule.setting, rule.setting.capacities[0]
        sides = [case.proves(self.inner + cast(k) * cast(each), ratio, number(1)) for each in (self.first, self.after)]
        sizes = [setting.m, k, self.first, number(len(self.centres) - 1, "Nat"), self.after, self.inner]
        call = " ".join(map(str, ["rule", *setting.variables]))
        lemma = f"socialRatio_of_chain (s := {setting.applied('setting')}) (rule := fun x => {call} (sorted x))"
        agents = f"(show {setting.n} = {k * setting.m} by omega)"
        return [
            at_least_one(case, self.inner),
            f"refine {lemma} {' '.join(each.argument for each in sizes)} rfl {agents} (by omega) one",
            *(f"  {each}" for each in sides),
            "  fun x profile => ?_",
        ]


def social_along_chain(rule: LeanRule, proof: Proof, cases: list[BoundCase]) -> None:
    """Prove the bound where some facilities are central to their blocks, and the others trail them."""
    setting = rule.setting
    if not isinstance(rule, ChainRule):
        tree_by_rank(rule)
    k, is_blocks = setting.capacities[0], rule.assignment == "blocks" and not rule.is_lottery
    if not is_blocks or set(setting.capacities) != {k} or not SizeCase(proof).entails(setting.n.equals(k * setting.m)):
        raise NotApplicable("the agents do not fill blocks of one size")
    prove = partial(_every_m, rule) if isinstance(rule, ChainRule) else partial(_listed, tree_by_rank(rule))
    proof.modules.append("SocialChain")
    proof.tactics += in_cases(proof, setting.bound(cases), [], prove)


def _seeds(case: SizeCase, ratio: Expr, first: Expr, placed: Sequence[tuple[Expr, Expr]]) -> _Seeds | None:
    """Return the seeds with a ratio of their own that leaves enough for both sides. Each has a start and a location."""
    setting, k, one = case.proof.setting, case.proof.setting.capacities[0], number(1)
    after = setting.m - first - len(placed)
    sides = [cast(k) * cast(each) for each in (first, after)]
    for inner in dict.fromkeys(map(case.simplified, [one, cast(k) - 1, *(ratio - each for each in sides)])):
        if case.shows(one, inner, one) and all(case.shows(inner + each, ratio, one) for each in sides):
            centres = [centre_of(case, inner, location, RankRun.of(start, k)) for start, location in placed]
            if all(centres):
                return _Seeds(first, after, inner, [each for each in centres if each])
    return None


def _every_m(rule: ChainRule, case: SizeCase, ratio: Expr) -> list[str]:
    m, k, first, more = rule.setting.m, rule.setting.capacities[0], rule.first, len(rule.seeds) - 1
    inside = case.assuming(k * first + k * more + k <= k * m)
    seeds = _seeds(inside, ratio, first, [(k * first + k * i, seed) for i, seed in enumerate(rule.seeds)])
    if not seeds or not case.entails(first + more < m):
        raise NoCertificate(_NOT_SHOWN)
    j, y, start = STEP_INDEX, STEP_NEIGHBOUR, STEP_INDEX * k
    on_right = case.assuming((first + more < j) & ((j < m) & ((k <= start) & (start + k <= k * m))))
    on_left = case.assuming((j < first) & (start + k + k <= k * m))
    links = [_Link(on_right, start, start - 1, y, rule.right), _Link(on_left, start, start + k, y, rule.left)]
    case.proof.modules.append("SocialOutward")
    return [
        *seeds.opening(rule, case, ratio),
        f"refine spreads_outward rfl (by omega) (fun inside => ?_) {f'(fun {j} {y} side => ?_) ' * 2}".rstrip(),
        f"· exact {_conjunction(each.term() for each in seeds.centres)}",
        *(f"· {_on_side(link)}" for link in links),
    ]


def _on_side(link: _Link) -> str:
    """Return the tactic for a step of `outward`, which is vacuous where no facility is on that side."""
    return "omega" if link.case.entails(STEP_INDEX < STEP_INDEX) else f"exact {link.term()}"


def _listed(rule: TreeRule, case: SizeCase, ratio: Expr) -> list[str]:
    k, locations = rule.setting.capacities[0], case.proof.locations(rule)
    m = len(locations)
    starts = [case.simplified(k * j) for j in range(m)]
    rights = [
        _Link(case, starts[j + 1], case.simplified(starts[j + 1] - 1), *locations[j : j + 2]) for j in range(m - 1)
    ]
    lefts = [_Link(case, starts[j], starts[j + 1], locations[j + 1], locations[j]) for j in range(m - 1)]
    latest_first = next((j for j in range(m - 1) if not lefts[j].holds()), m - 1)
    earliest_last = next((j + 1 for j in reversed(range(m - 1)) if not rights[j].holds()), 0)
    for count in dict.fromkeys([*range(1, _MOST_SEEDS + 1), m]):
        for first in range(max(0, earliest_last + 1 - count), min(latest_first, m - count) + 1):
            placed = list(zip(starts, locations, strict=True))[first : first + count]
            if seeds := _seeds(case, ratio, number(first, "Nat"), placed):
                parts: list[Sequence[Centre | _Link]] = [seeds.centres, rights[first + count - 1 :], lefts[:first]]
                return [
                    *seeds.opening(rule, case, ratio),
                    "rw [rule_eq]",
                    f"refine ⟨{', '.join(f'HoldsFrom.all {len(part)} rfl ?_' for part in parts)}⟩",
                    *(f"· exact {_conjunction(each.term() for each in part)}" for part in parts),
                ]
    raise NoCertificate(_NOT_SHOWN)


def _conjunction(proofs: Iterable[str]) -> str:
    listed = "".join(f"{each},\n    " for each in proofs)
    return f"⟨{listed}trivial⟩" if listed else "trivial"
