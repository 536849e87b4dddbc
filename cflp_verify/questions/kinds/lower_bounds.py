"""Whether every truthful mechanism is held to a bound: by a written adversary, or by one that is searched for."""

import builtins
from collections.abc import Generator, Mapping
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
from .bound_tasks import AboutABound
from .ratios import objective_in, scored_by
from .searching import Search

if TYPE_CHECKING:
    from ...provers.problem import FixedSizeProblem
    from ..worker_context import WorkerContext

CLASS_KEYS = ("anonymous", "free", "randomized")
_MOST_CAUSES = 2


def search(unknown: object, setting: object) -> None:
    """Stands where an adversary would, until one is found."""


def searching(params: Mapping[str, Any]) -> FunctionSource:
    return replace(source_of(search, params), name="search")


def class_of(given: Any) -> Bound:
    """`given` says whether each of the keys is set."""
    return Bound(Fraction(1), *(bool(given(key)) for key in CLASS_KEYS))


@dataclass(frozen=True)
class LowerBound(AboutABound):
    """`formula` is the bound, and `other` a mechanism that may refute it."""

    searches: bool = False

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
        rival = source_of(entry.required("mechanism"), context.params, context.folder) if "mechanism" in entry else None
        objective = objective_in(name, "lower-bound", context.objective)
        return cls.of(
            objective,
            context.additive,
            entry.required("at_least"),
            class_of(entry.flag),
            "adversary" not in entry,
            rival,
        )

    @builtins.property
    def conditions(self) -> list[str]:
        return [*super().conditions, *(flag.lstrip("-") for flag in self.bound.flags())]

    def default_source(self, params: Mapping[str, Any]) -> FunctionSource | None:
        return searching(params) if self.searches else None

    @builtins.property
    def allows_symbolic_sizes(self) -> bool:
        return not (self.searches or self.bound.randomized)

    @builtins.property
    def runs_in_parallel(self) -> bool:
        return self.searches

    @builtins.property
    def title(self) -> str:
        kinds = ", ".join(flag.lstrip("-") for flag in self.bound.flags())
        return self.property + (f" ≥ {self.formula}" if self.formula else "") + (f" ({kinds})" if kinds else "")

    def replayed(self, source: FunctionSource, verdict: Verdict) -> list[FunctionSource]:
        return [self.other] if self.other and verdict is Verdict.REFUTED else []

    def prover_modules(self, scope: Scope) -> list[str]:
        return [
            "lower_bounds.membership",
            *([] if isinstance(scope, Setting) else ["lower_bounds.all_sizes.verdicts"]),
            "lower_bounds.lotteries.certificates" if self.bound.randomized else "lower_bounds.verdicts",
        ]

    def _value(self, sizes: Lookup) -> Fraction | None:
        value = self.formula.value(sizes) if self.formula else None
        if self.formula and not isinstance(value, Fraction):
            raise InputError(f"a lower bound must be a finite rational number, and {str(self.formula)!r} is not")
        return cast(Fraction | None, value)

    def answer(self, context: "WorkerContext") -> Finding:
        if isinstance(context.scope, Setting):
            bound = replace(self.bound_in(context), value=self._value(sizes_of(context.problem.setting)) or Fraction(0))
            finding, bound_text = self._at_one_size(context, context.problem, bound), str(bound.value)
        else:
            bound, bound_text = (
                self.bound if isinstance(context.scope, EveryMFamily) else self.bound_in(context),
                str(self.formula),
            )
            finding = self._for_all_sizes(context, bound)
        notes = (f"The bound is about {bound.mechanisms}.", *finding.notes)
        return replace(finding, notes=notes, details=finding.details | {"at_least": bound_text} | bound.to_json())

    def _for_all_sizes(self, context: "WorkerContext", bound: Bound) -> Finding:
        from ...lower_bounds.all_sizes.verdicts import decide_for_all_sizes, decide_for_every_m

        def question(one: "FixedSizeProblem", sizes: Lookup) -> Finding:
            return self._at_one_size(context, one, replace(bound, value=self._value(sizes) or Fraction(0)))

        assert self.formula is not None
        if isinstance(context.scope, Family):
            return decide_for_all_sizes(context.fixed_m_problem, bound, self.formula, question)
        if bound.free:
            raise InputError("--free needs a setting without capacities")
        return decide_for_every_m(context.every_m_problem, bound, self.formula, question)

    def _at_one_size(self, context: "WorkerContext", problem: "FixedSizeProblem", bound: Bound) -> Finding:
        """In a search, this only tries the mechanism that may refute the bound."""
        from ...lower_bounds.membership import beats_bound

        rival = beats_bound(problem.relative(mechanism=context.functions.other), bound) if self.other else ""
        if isinstance(rival, Finding) or self.searches:
            finding = rival if isinstance(rival, Finding) else Finding(Verdict.NOT_FORCED)
        elif bound.randomized:
            from ...lower_bounds.lotteries.certificates import decide_for_lotteries

            finding = decide_for_lotteries(problem, bound)
        else:
            from ...lower_bounds.verdicts import decide_lower_bound

            finding = decide_lower_bound(problem, bound)
        return replace(finding, remarks=(rival,) if isinstance(rival, str) and rival else ())

    def answer_in_parallel(self, request: Request, runner: ParallelRunner) -> Generator[Finding, None, None]:
        remarks: tuple[str, ...] = ()
        if self.other or self.formula:
            first = next(
                (each for _, each in runner.answers([request], runner.remaining / 2)),
                Finding(Verdict.UNKNOWN, "time ran out"),
            )
            if first.verdict is not Verdict.NOT_FORCED:
                yield first
                return
            remarks = first.remarks
        found = Search(request, runner)
        found.goal = self._value(sizes_of(cast(Setting, request.scope)))
        yield self._judged(found, remarks)
        with closing(found.improvements()) as improvements:
            yield from (self._judged(found, remarks) for _ in improvements)
        yield self._judged(found, remarks)

    def _judged(self, found: Search, remarks: tuple[str, ...]) -> Finding:
        if not (finding := found.finding()).is_proved:
            return finding
        finding = replace(
            finding, remarks=remarks, details=finding.details | {"at_least": str(found.goal or found.value)}
        )
        if found.reached or (found.goal is None and found.best is not found.groundwork):
            return finding
        aim = f"forces {found.goal}" if found.goal else f"forces more than {found.value}"
        reason = f"no adversary was found that {aim}, in {found.tried} attempts; the best bound proved is {found.value}"
        causes = "; others because ".join(found.obstacles[:_MOST_CAUSES])
        return replace(
            finding,
            verdict=Verdict.UNKNOWN,
            reason=reason + (f". Some attempts stopped because {causes}" if causes else ""),
        )
