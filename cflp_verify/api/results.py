"""What the functions return."""

import os
from collections.abc import Iterable
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from ..model.errors import InputError, describe_surprise
from ..model.evaluation import Evaluation
from ..model.files import write_atomically
from ..model.finding import Verdict, Witness
from ..model.numbers import Ratio
from ..reports import summary, text
from ..reports.overview import theorems
from ..reports.result import ResultData

_FEW_THEOREMS = 8
File = str | os.PathLike[str]


@dataclass(frozen=True, kw_only=True, repr=False)
class Result(ResultData):
    """One verdict. It is true only when proved, so `assert result` is a sound test."""

    def __bool__(self) -> bool:
        return self.is_proved

    def __repr__(self) -> str:
        return text.render([self])

    def _repr_html_(self) -> str:
        return Results([self])._repr_html_()


class Results(list[Result]):
    """The results in a stable order. True only when there are some and all are proved.

    `verdict`, `reason` and `witness` are those of the first result that sets the exit code. After Ctrl-C, the list
    holds what was finished and `unfinished` the rest, and the whole never passes.
    """

    def __init__(self, results: Iterable[Result] = (), audit_of: str = "", interrupted: bool = False) -> None:
        super().__init__(results)
        self.audit_of, self.interrupted = audit_of, interrupted
        self.unfinished: list[Result] = []

    @property
    def everything(self) -> list[Result]:
        """What reports show: the results, and an `unknown` for each that is missing."""
        if self.interrupted and not self.unfinished:
            return [*self, Result(verdict=Verdict.UNKNOWN, reason="the run was interrupted")]
        return [*self, *self.unfinished]

    def __bool__(self) -> bool:
        return len(self) > 0 and all(self.everything)

    @property
    def is_whole_audit(self) -> bool:
        return bool(self.audit_of) and len(theorems(self.everything)) > _FEW_THEOREMS

    def as_text(self, verbose: bool = False) -> str:
        return (
            text.render_audit(self.everything)
            if self.is_whole_audit and not verbose
            else text.render(self.everything, verbose)
        )

    def __repr__(self) -> str:
        return self.as_text()

    def _repr_pretty_(self, printer: Any, _cycle: bool) -> None:
        printer.text(repr(self))

    def _repr_html_(self) -> str:
        from ..reports.page import fragment

        return fragment(self.everything)

    @property
    def exit_code(self) -> int:
        return summary.exit_code(self.everything)

    @property
    def ok(self) -> bool:
        """Whether every claim met its expectation or, outside claims, everything was proved."""
        return self.exit_code == 0

    @property
    def verdict(self) -> Verdict:
        if self.ok and not self:  # claims that expect a refutation
            return next(result.verdict for result in self if not result.is_proved)
        return summary.leading(self.everything).verdict if self.everything else Verdict.ERROR

    @property
    def reason(self) -> str:
        return summary.leading(self.everything).reason if self.everything else "no results"

    @property
    def witness(self) -> Witness | None:
        return summary.leading(self.everything).witness if self.everything else None

    def _only(self) -> Result:
        if len(self) != 1:
            raise ValueError(f"there are {len(self)} results; pick one, as in results[0]")
        return self[0]

    @property
    def value(self) -> Ratio | str | None:
        return self._only().value

    @property
    def rule(self) -> str | None:
        return self._only().rule

    @property
    def lower(self) -> Ratio | None:
        return self._only().lower

    @property
    def upper(self) -> Ratio | None:
        return self._only().upper

    @property
    def attained(self) -> bool | None:
        return self._only().attained

    @property
    def outcome(self) -> Evaluation | None:
        return self._only().outcome

    def to_json(self) -> dict[str, Any]:
        from ..reports.documents import json_document

        return json_document(self) | self._interruption()

    def _interruption(self) -> dict[str, Any]:
        unfinished = [result.to_json() for result in self.unfinished]
        return {"interrupted": True, "unfinished": unfinished} if self.interrupted else {}

    def write_html(self, file: File) -> None:
        from ..reports.page import page

        write_atomically(Path(file), page(self.everything, self.audit_of))

    def write_junit(self, file: File) -> None:
        from ..reports.documents import junit_document

        write_atomically(Path(file), junit_document(self.everything))

    def export_smt(self, folder: File) -> None:
        """Needs results that were computed with `keep_queries=True`."""
        from ..reports.documents import export_queries

        export_queries(self, Path(folder), self._interruption())

    def plot(self, file: File) -> bool:
        """Draw the leading witness, or a run's outcome. False if there is nothing to draw."""
        from ..reports.plot import write_plot
        from ..reports.scene import outcome_panels, sequence_panels, witness_panels

        drawable = [result for result in self if result.witness or result.outcome or result.pictured]
        if drawable:
            first = summary.leading(drawable)
            panels = (
                witness_panels(first.witness, first.preference) if first.witness else sequence_panels(first.pictured)
            )
            write_plot(outcome_panels("outcome", first.outcome, {}) if first.outcome else panels, Path(file))
        return bool(drawable)


def input_error(error: Exception) -> Results:
    reason = str(error) if isinstance(error, InputError) else describe_surprise(error)
    return Results([Result(verdict=Verdict.ERROR, reason=reason)])


class Interrupted(KeyboardInterrupt):
    """Ctrl-C, with the results that were finished by then. They are neither true nor `ok`."""

    def __init__(self, results: Results) -> None:
        super().__init__()
        self.results = results
