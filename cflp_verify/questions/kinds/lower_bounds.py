"""Defines the question of `lower-bound`: whether an adversary, written or searched for, forces a bound."""

import builtins
from collections.abc import Callable, Generator, Mapping
from contextlib import closing
from dataclasses import dataclass, replace
from fractions import Fraction
from typing import TYPE_CHECKING, Any, ClassVar, Self, cast

from ...lower_bounds.bound import Bound
from ...model.errors import InputError
from ...model.finding import Finding, Verdict
from ...model.setting import Setting
from ...model.toml_table import TomlTable
from ...sizes.every_m import EveryMFamily
from ...sizes.expression import Lookup, parse
from ...sizes.family import Family, sizes_of
from ..parallel_runner import ParallelRunner
from ..question import ClaimContext, Scope
from ..requests import Request
from ..sources import FunctionSource, source_of
from .bound_tasks import SECONDS_FOR_STEPS, BoundQuestion, check_adversary
from .ratios import objective_in, scored_by
from .searching import Search, answer_one

if TYPE_CHECKING:
    from ...provers.problem import FixedSizeProblem
    from ..worker_context import WorkerContext

CLASS_KEYS = ("anonymous", "free", "randomized")
_MOST_CAUSES = 2
SECONDS_FOR_A_CLAIMS_STEPS = 0.3  # a file may have hundreds of settings
_NO_STEPS = "No steps are given at symbolic sizes. With numbers for the sizes, the proof is written out."


def search(unknown: object, setting: object) -> None:
    """Stands where an adversary would, until one is found."""


def class_of(is_set: Callable[[str], object]) -> Bound:
    """Return a trivial bound about the class that is chosen, where `is_set` tells whether each key is."""
    anonymous, free, randomized = (bool(is_set(key)) for key in CLASS_KEYS)
    return Bound(Fraction(1), anonymous, free, randomized)


@dataclass(frozen=True)
class LowerBound(BoundQuestion):
    """The question whether every truthful mechanism in a class has a ratio of at least `formula`.

    If `other` is given, it is a mechanism that is tried first, since it may refute the bound.
    """

    searches: bool = False  # whether the adversary is to be searched for
    seconds_for_steps: float = SECONDS_FOR_STEPS  # to rewrite a proof in steps

    claim_keys: ClassVar[tuple[str, ...]] = ("adversary", "at_least", *CLASS_KEYS)

    @classmethod
    def of(
        cls,
        objective: FunctionSource | None,
        additive: bool,
        at_least: Any,
        bound: Bound,
        searches: bool,
        rival: FunctionSource | None = None,
    ) -> Self:
        """Return the question for a command's or a claim's arguments. `rival` is a mechanism that may refute it."""
        if at_least is None and not searches:
            raise InputError("give the bound that the adversary should force, with --at-least")
        name, objective = scored_by(objective, additive, "lower-bound")
        return cls(
            name,
            None if at_least is None else parse(at_least),
            rival,
            objective=objective,
            additive=additive,
            bound=bound,
            searches=searches,
        )

    @classmethod
    def from_claim(cls, name: str, entry: TomlTable, context: ClaimContext) -> Self:
        rival = None
        if "mechanism" in entry:
            rival = source_of(entry.required("mechanism"), context.params, context.folder)
        objective = objective_in(name, "lower-bound", context.objective)
        at_least, searches = entry.required("at_least"), "adversary" not in entry
        question = cls.of(objective, context.additive, at_least, class_of(entry.flag), searches, rival)
        return replace(question, seconds_for_steps=SECONDS_FOR_A_CLAIMS_STEPS)

    def _class_words(self) -> list[str]:
        return [flag.lstrip("-") for flag in self.bound.flags()]

    @builtins.property
    def conditions(self) -> list[str]:
        return [*super().conditions, *self._class_words()]

    def default_source(self, params: Mapping[str, Any]) -> FunctionSource | None:
        return replace(source_of(search, params), name="search") if self.searches else None

    @builtins.property
    def allows_symbolic_sizes(self) -> bool:
        return not (self.searches or self.bound.randomized)

    @builtins.property
    def runs_in_parallel(self) -> bool:
        return self.searches

    @builtins.property
    def title(self) -> str:
        title = f"{self.property} ≥ {self.formula}" if self.formula else self.property
        words = self._class_words()
        return f"{title} ({', '.join(words)})" if words else title

    def replayed(self, source: FunctionSource, verdict: Verdict) -> list[FunctionSource]:
        return [self.other] if self.other and verdict is Verdict.REFUTED else []

    def prover_modules(self, scope: Scope) -> list[str]:
        modules = ["lower_bounds.membership"]
        if not isinstance(scope, Setting):
            modules.append("lower_bounds.all_sizes.verdicts")
        modules.append("lower_bounds.lotteries.verdicts" if self.bound.randomized else "lower_bounds.verdicts")
        return modules

    def _value(self, sizes: Lookup) -> Fraction | None:
        """Return the claimed bound at these sizes, or None if there is no claim."""
        if not self.formula:
            return None
        value = self.formula.value(sizes)
        if not isinstance(value, Fraction):
            raise InputError(f"a lower bound must be a finite rational number, and {str(self.formula)!r} is not")
        return value

    def with_value(self, bound: Bound, sizes: Lookup) -> Bound:
        return replace(bound, value=self._value(sizes) or Fraction(0))

    def answer(self, context: "WorkerContext") -> Finding:
        bound = self.bound if isinstance(context.scope, EveryMFamily) else self.bound_in(context)
        if isinstance(context.scope, Setting):
            bound = self.with_value(bound, sizes_of(context.problem.setting))
            finding, at_least = self._at_one_size(context, context.problem, bound), str(bound.value)
        else:
            finding, at_least = self._for_all_sizes(context, bound), str(self.formula)
            if finding.is_proved:
                finding = replace(finding, notes=(*finding.notes, _NO_STEPS))
        notes = (f"The bound is about {bound.mechanisms}.", *finding.notes)
        return replace(finding, notes=notes, details=finding.details | {"at_least": at_least} | bound.to_json())

    def _for_all_sizes(self, context: "WorkerContext", bound: Bound) -> Finding:
        from ...lower_bounds.all_sizes.verdicts import decide_for_all_sizes, decide_for_every_m

        def at_one_size(problem: "FixedSizeProblem", sizes: Lookup) -> Finding:
            return self._at_one_size(context, problem, self.with_value(bound, sizes))

        assert self.formula is not None
        if isinstance(context.scope, Family):
            return decide_for_all_sizes(context.fixed_m_problem, bound, self.formula, at_one_size)
        if bound.free:
            raise InputError("--free needs a setting without capacities")
        return decide_for_every_m(context.every_m_problem, bound, self.formula, at_one_size)

    def _at_one_size(self, context: "WorkerContext", problem: "FixedSizeProblem", bound: Bound) -> Finding:
        """Try the mechanism that may refute the bound, if there is one, and then the adversary."""
        from ...lower_bounds.membership import refutation_by_mechanism

        remarks: tuple[str, ...] = ()
        if self.other:
            found = refutation_by_mechanism(problem.relative(mechanism=context.functions.other), bound)
            if isinstance(found, Finding):
                return replace(found, remarks=())
            if found:
                remarks = (found,)
        if self.searches:
            return Finding(Verdict.NOT_FORCED, remarks=remarks)  # there is no adversary yet
        seconds = self.seconds_for_steps if isinstance(context.scope, Setting) else 0
        return replace(check_adversary(problem, bound, seconds), remarks=remarks)

    def answer_in_parallel(self, request: Request, runner: ParallelRunner) -> Generator[Finding, None, None]:
        """Search for an adversary, and yield the verdict so far whenever the best bound changes."""
        remarks: tuple[str, ...] = ()
        if self.other or self.formula:
            # One worker first checks the formula, and tries the mechanism that may refute it.
            first = answer_one(runner, request, runner.remaining / 2)
            if first.verdict is not Verdict.NOT_FORCED:
                yield first
                return
            remarks = first.remarks
        state = Search(request, runner)
        state.goal = self._value(sizes_of(cast(Setting, request.scope)))
        yield _verdict_so_far(state, remarks)
        with closing(state.improvements()) as improvements:
            for _ in improvements:
                yield _verdict_so_far(state, remarks)
        state.write_out(self.seconds_for_steps)
        yield _verdict_so_far(state, remarks)


def _verdict_so_far(state: Search, remarks: tuple[str, ...]) -> Finding:
    """Return `proved` if the search has met its goal or, with no goal, has any bound that is not trivial."""
    finding = state.finding()
    if not finding.is_proved:
        return finding
    finding = replace(finding, remarks=remarks, details=finding.details | {"at_least": str(state.goal or state.value)})
    if state.reached_goal or (state.goal is None and state.has_improved):
        return finding
    aim = f"forces {state.goal}" if state.goal else f"forces more than {state.value}"
    reason = f"no adversary was found that {aim}, in {state.tried} attempts; the best bound proved is {state.value}"
    if state.obstacles:
        reason += ". Some attempts stopped because " + "; others because ".join(state.obstacles[:_MOST_CAUSES])
    return replace(finding, verdict=Verdict.UNKNOWN, reason=reason)
