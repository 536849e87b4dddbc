"""Defines the question of `bounds`."""

import math
from collections.abc import Callable, Generator
from contextlib import closing
from dataclasses import dataclass, replace
from fractions import Fraction
from typing import Self, cast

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
from .lower_bounds import CLASS_KEYS, SECONDS_FOR_A_CLAIMS_STEPS, LowerBound, class_of
from .ratios import objective_in, scored_by
from .searching import Search, task

_SHARE_FOR_MECHANISMS = 0.5  # of the time; the rest is for the search


@dataclass(frozen=True)
class Gap(LowerBound):
    """The question whether the best lower bound and the best verified mechanism meet.

    A claim's `formula` is the value at which they should meet.
    """

    mechanisms: tuple[FunctionSource, ...] = ()  # the user's own, which are tried beside the built-in ones

    claim_keys = ("equals", *CLASS_KEYS)

    @classmethod
    def between(
        cls,
        objective: FunctionSource | None,
        additive: bool,
        is_set: Callable[[str], object],
        mechanisms: list[FunctionSource],
    ) -> Self:
        """Return the question for a class of mechanisms. `is_set` says whether each of `CLASS_KEYS` is set."""
        name, objective = scored_by(objective, additive, "bounds")
        return cls(
            name,
            objective=objective,
            additive=additive,
            bound=class_of(is_set),
            searches=True,
            mechanisms=tuple(mechanisms),
        )

    @classmethod
    def from_claim(cls, name: str, entry: TomlTable, context: ClaimContext) -> Self:
        targets = entry.several("mechanism") if "mechanism" in entry else []
        given = [source_of(each, context.params, context.folder) for each in targets]
        gap = cls.between(objective_in(name, "bounds", context.objective), context.additive, entry.flag, given)
        formula = parse(entry.formula("equals")) if "equals" in entry else None
        return replace(gap, formula=formula, seconds_for_steps=SECONDS_FOR_A_CLAIMS_STEPS)

    def answer_in_parallel(self, request: Request, runner: ParallelRunner) -> Generator[Finding, None, None]:
        """Verify the mechanisms, then search for a lower bound that meets the best, and yield each improvement."""
        search = Search(request, runner)
        if not search.best.is_proved:
            yield search.best
            return
        upper = _UpperBound(self, request, runner)
        if upper.load_error is not None:
            yield upper.load_error
            return
        search.goal = upper.value if isinstance(upper.value, Fraction) else None
        yield self._compared(request, search, upper)
        with closing(search.improvements()) as improvements:
            yield from (self._compared(request, search, upper) for _ in improvements)
        search.write_out(self.seconds_for_steps)
        yield self._compared(request, search, upper)

    def _compared(self, request: Request, search: Search, upper: "_UpperBound") -> Finding:
        """Return the search's best finding so far, as a finding about both bounds."""
        if not (finding := search.finding()).is_proved:
            return finding
        details = {key: value for key, value in finding.details.items() if key != "lower_bound"}
        details |= {
            "lower": str(search.value),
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
        return self._judged_gap(request, finding, search.value, upper)

    def _judged_gap(self, request: Request, finding: Finding, lower: Fraction, upper: "_UpperBound") -> Finding:
        """Return the finding with its verdict, which is `proved` only where the bounds meet at any claimed value."""
        names = names_in_short(upper.names)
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


class _UpperBound:
    """The best ratio among the mechanisms that are proved to be in the bound's class."""

    def __init__(self, gap: Gap, request: Request, runner: ParallelRunner) -> None:
        findings = _verify(candidates(gap, request), request, runner)
        ratios = {name: cast(Ratio, finding.value) for name, finding in findings.items() if finding.is_proved}
        self.value: Ratio = min(ratios.values(), default=math.inf)
        self.names = [name for name, ratio in ratios.items() if ratio == self.value < math.inf]  # those that reach it
        self.queries = [query for name in self.names for query in findings[name].queries]
        self.undecided = [name for name, finding in findings.items() if finding.verdict is Verdict.UNKNOWN]
        own = list(findings.items())[: len({each.key for each in gap.mechanisms})]
        self.remarks = [
            f"{name} is left out: {finding.reason.replace('does not refute it', 'is outside the class')}"
            for name, finding in own
            if not finding.is_proved
        ]
        self.load_error = next((finding for _, finding in own if finding.unloadable), None)


def candidates(gap: Gap, request: Request) -> list[FunctionSource]:
    """Return the user's mechanisms and then the built-in ones, each once and under a name of its own."""
    assert request.source is not None
    params = request.source.params  # these have this setting's sizes in them
    catalogue = [source_of(name, params) for name in built_ins(BUILT_IN_MECHANISMS)]
    own = [replace(each, params=params) for each in gap.mechanisms]
    sources: list[FunctionSource] = []
    for source in {source.key: source for source in (*own, *catalogue)}.values():
        taken = [each.name for each in (*sources, *catalogue) if each.key != source.key]
        name = f"{source.name}#{len(sources) + 1}" if source.name in taken else source.name
        sources.append(replace(source, name=name))
    return sources


def _verify(sources: list[FunctionSource], request: Request, runner: ParallelRunner) -> dict[str, Finding]:
    """Return a finding for each mechanism, by name and in order: `proved`, with its ratio, if it is in the class."""
    requests = [replace(task(request, RatioInClass), source=source) for source in sources]
    findings = {source.name: Finding(Verdict.UNKNOWN, "time ran out") for source in sources}
    runner.activity = "verifying mechanisms"
    with closing(runner.answers(requests, min(runner.seconds / 8, 20))) as answers:
        for each, finding in answers:
            findings[cast(FunctionSource, each.source).name] = finding
            if runner.elapsed > runner.seconds * _SHARE_FOR_MECHANISMS:
                break
    return findings
