"""Whether the best lower bound and the best verified mechanism meet."""

import math
from collections.abc import Generator
from contextlib import closing
from dataclasses import dataclass, replace
from fractions import Fraction
from typing import Any, Self, cast

from ...model.errors import names_in_short
from ...model.finding import Finding, Verdict
from ...model.numbers import Ratio
from ...model.setting import Setting
from ...model.toml_table import TomlTable
from ...sizes.expression import parse
from ...sizes.family import sizes_of
from ..parallel_runner import ParallelRunner
from ..question import ClaimContext
from ..requests import Request
from ..sources import BUILT_IN_MECHANISMS, FunctionSource, built_ins, source_of
from .bound_tasks import RatioInClass
from .lower_bounds import CLASS_KEYS, LowerBound, class_of
from .ratios import objective_in, scored_by
from .searching import Search, task

_SHARE_FOR_MECHANISMS = 0.5


@dataclass(frozen=True)
class Gap(LowerBound):
    """`mechanisms` are tried beside the catalogue's. A claim's `formula` is the value at which the two should meet."""

    mechanisms: tuple[FunctionSource, ...] = ()

    claim_keys = ("equals", *CLASS_KEYS)

    @classmethod
    def between(
        cls, objective: FunctionSource | None, additive: bool, flags: Any, mechanisms: list[FunctionSource]
    ) -> Self:
        name, objective = scored_by(objective, additive, "bounds")
        return cls(
            name,
            objective=objective,
            additive=additive,
            bound=class_of(flags),
            searches=True,
            mechanisms=tuple(mechanisms),
        )

    @classmethod
    def from_claim(cls, name: str, entry: TomlTable, context: ClaimContext) -> Self:
        given = (
            [source_of(each, context.params, context.folder) for each in entry.several("mechanism")]
            if "mechanism" in entry
            else []
        )
        gap = cls.between(objective_in(name, "bounds", context.objective), context.additive, entry.flag, given)
        return replace(gap, formula=parse(entry.formula("equals")) if "equals" in entry else None)

    def answer_in_parallel(self, request: Request, runner: ParallelRunner) -> Generator[Finding, None, None]:
        found = Search(request, runner)
        if not found.best.is_proved:
            yield found.best
            return
        upper = _Upper(self, request, runner)
        if upper.fault is not None:
            yield upper.fault
            return
        found.goal = upper.value if isinstance(upper.value, Fraction) else None
        yield self._compared(request, found, upper)
        with closing(found.improvements()) as improvements:
            yield from (self._compared(request, found, upper) for _ in improvements)
        yield self._compared(request, found, upper)

    def _compared(self, request: Request, found: Search, upper: "_Upper") -> Finding:
        if not (finding := found.finding()).is_proved:
            return finding
        lower, names = found.value, names_in_short(upper.names)
        details = {key: value for key, value in finding.details.items() if key != "lower_bound"}
        details |= {
            "lower": str(lower),
            "upper": str(upper.value),
            "upper_by": upper.names,
            "undecided": upper.undecided,
        }
        finding = replace(
            finding,
            value=None,
            details=details,
            remarks=tuple(upper.remarks),
            queries=(*finding.queries, *upper.queries),
        )
        if lower > upper.value:
            return replace(
                finding,
                verdict=Verdict.ERROR,
                reason=f"the lower bound {lower} exceeds {upper.value}, of {names}; this is a fault in cflp-verify",
            )
        if lower < upper.value:
            best = (
                f"{upper.value} is reached by {names}" if names else "no mechanism in the class is known to be bounded"
            )
            return replace(
                finding, verdict=Verdict.UNKNOWN, reason=f"a gap is left: no mechanism is below {lower}, and {best}"
            )
        claimed = self.formula.value(sizes_of(cast(Setting, request.scope))) if self.formula else lower
        verdict = Verdict.PROVED if claimed == lower else Verdict.REFUTED
        return replace(
            finding,
            verdict=verdict,
            value=lower,
            reason=f"no mechanism is below {lower}, and that is reached by {names}",
        )


class _Upper:
    """The best ratio among the mechanisms that are proved to be in the class."""

    def __init__(self, gap: Gap, request: Request, runner: ParallelRunner) -> None:
        assert request.source is not None
        catalogue = [source_of(name, request.source.params) for name in built_ins(BUILT_IN_MECHANISMS)]
        sources: list[FunctionSource] = []
        own = [replace(each, params=request.source.params) for each in gap.mechanisms]  # with this setting's sizes
        for source in {source.key: source for source in (*own, *catalogue)}.values():
            taken = [each.name for each in (*sources, *catalogue) if each.key != source.key]
            sources.append(
                replace(source, name=f"{source.name}#{len(sources) + 1}") if source.name in taken else source
            )
        requests = [replace(task(request, RatioInClass), source=source) for source in sources]
        runner.activity = "verifying mechanisms"
        findings: dict[str, Finding] = {}
        with closing(runner.answers(requests, min(runner.seconds / 8, 20))) as answers:
            for each, finding in answers:
                findings[cast(FunctionSource, each.source).name] = finding
                if runner.elapsed > runner.seconds * _SHARE_FOR_MECHANISMS:
                    break
        ordered = {
            source.name: findings.get(source.name, Finding(Verdict.UNKNOWN, "time ran out")) for source in sources
        }
        ratios = {name: cast(Ratio, finding.value) for name, finding in ordered.items() if finding.is_proved}
        self.value: Ratio = min(ratios.values(), default=math.inf)
        self.names = [name for name, ratio in ratios.items() if ratio == self.value < math.inf]
        self.queries = [query for name in self.names for query in ordered[name].queries]
        self.undecided = [name for name, finding in ordered.items() if finding.verdict is Verdict.UNKNOWN]
        given = {source.name: ordered[source.name] for source in sources[: len({each.key for each in gap.mechanisms})]}
        self.remarks = [
            f"{name} is left out: {finding.reason.replace('does not refute it', 'is outside the class')}"
            for name, finding in given.items()
            if not finding.is_proved
        ]
        self.fault = next((finding for finding in given.values() if finding.unloadable), None)
