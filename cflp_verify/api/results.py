"""The results that the public functions return, and the files that can be written from them."""

import os
from collections.abc import Iterable
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from ..model.errors import InputError, describe_surprise
from ..model.evaluation import Evaluation
from ..model.files import write_atomically
from ..model.finding import Verdict, Witness
from ..model.narrative import ProfileSketch
from ..model.numbers import Ratio
from ..reports import summary, text
from ..reports.overview import theorems
from ..reports.result import ResultData

_FEW_THEOREMS = 8


@dataclass(frozen=True, kw_only=True, repr=False)
class Result(ResultData):
    """The verdict on one question in one setting, with its evidence.

    A result is true only when it is proved, so `assert result` is a sound test.

    Attributes:
        verdict: A `Verdict`.
        reason: The cause of the verdict, in words. It may be empty.
        setting: The setting that the result covers or, for a refutation, the one in which the witness lies.
        witness: A `Witness`: a counterexample, or the worst case of a ratio. It is None if there is neither.
        value: A ratio or a bound: a fraction, `math.inf`, or the text of a formula or an irrational number.
        attained: Whether some profile reaches the ratio, which may otherwise only be approached.
        outcome: For `run`, the locations, the agents' values and the optimum.
        seconds: The time that the result took.
        certified: Whether Lean has accepted a proof of the verdict as it is stated.
        certification: With `certify` or `export_lean`, the Lean `files`, and the `reason` if they fall short.

    Example:
        >>> from cflp_verify import check
        >>> [result] = check("mean", n=2, properties="truthful")
        >>> result.mechanism, result.property, result.verdict, bool(result)
        ('mean', 'truthful', 'refuted', False)
    """

    def __bool__(self) -> bool:
        return self.is_proved

    def __repr__(self) -> str:
        return text.render([self])

    def _repr_html_(self) -> str:
        return Results([self])._repr_html_()


class Results(list[Result]):
    """A list of `Result`, in a stable order, as every command's function returns it.

    It is true only when it is not empty and every result is proved. It displays as text or, in Jupyter, with pictures.

    Attributes:
        interrupted: Whether Ctrl-C ended the run. Such results are never true, and never `ok`.
        unfinished: After Ctrl-C, an `unknown` result for each question that was not finished.

    Example:
        >>> from cflp_verify import check
        >>> results = check(["median", "mean"], n=3, properties="truthful")
        >>> [result.verdict for result in results]
        ['proved', 'refuted']
        >>> bool(results), results.verdict, results.exit_code
        (False, 'refuted', 1)
    """

    def __init__(self, results: Iterable[Result] = (), audit_of: str = "", interrupted: bool = False) -> None:
        super().__init__(results)
        self.audit_of, self.interrupted = audit_of, interrupted
        self.unfinished: list[Result] = []

    @property
    def everything(self) -> list[Result]:
        """The results that reports show: these, and an `unknown` for each one that is unfinished."""
        if self.interrupted and not self.unfinished:
            return [*self, Result(verdict=Verdict.UNKNOWN, reason="the run was interrupted")]
        return [*self, *self.unfinished]

    def __bool__(self) -> bool:
        return len(self) > 0 and all(self.everything)

    @property
    def is_whole_audit(self) -> bool:
        """Whether these audit so many theorems of a paper that the text gives an overview."""
        return bool(self.audit_of) and len(theorems(self.everything)) > _FEW_THEOREMS

    def as_text(self, verbose: bool = False) -> str:
        """Return the text that the command prints. With `verbose`, a claim has a line for each of its settings."""
        if self.is_whole_audit and not verbose:
            return text.render_audit(self.everything)
        return text.render(self.everything, verbose)

    def __repr__(self) -> str:
        return self.as_text()

    def _repr_pretty_(self, printer: Any, _cycle: bool) -> None:
        printer.text(repr(self))

    def _repr_html_(self) -> str:
        from ..reports.page import fragment

        return fragment(self.everything)

    @property
    def exit_code(self) -> int:
        """The command's exit code: the first of 2 (error), 1 (refuted), 3 (unknown) and 0 that occurs."""
        return summary.exit_code(self.everything)

    @property
    def ok(self) -> bool:
        """Whether every claim met its expectation or, outside claims, everything was proved."""
        return self.exit_code == 0

    @property
    def verdict(self) -> Verdict:
        """The verdict of the first result that sets the exit code. It is `proved` only if all are proved."""
        if self.ok and not self:  # claims that expect a refutation
            return next(result.verdict for result in self if not result.is_proved)
        return summary.leading(self.everything).verdict if self.everything else Verdict.ERROR

    @property
    def reason(self) -> str:
        """The reason of the first result that sets the exit code."""
        return summary.leading(self.everything).reason if self.everything else "no results"

    @property
    def witness(self) -> Witness | None:
        """The witness of the first result that sets the exit code."""
        return summary.leading(self.everything).witness if self.everything else None

    def _only(self) -> Result:
        if len(self) != 1:
            raise ValueError(f"there are {len(self)} results; pick one, as in results[0]")
        return self[0]

    @property
    def value(self) -> Ratio | str | None:
        """The `value` of the only result. With more or fewer results, this raises a ValueError."""
        return self._only().value

    @property
    def rule(self) -> str | None:
        """The `rule` of the only result, for `show`."""
        return self._only().rule

    @property
    def lower(self) -> Ratio | None:
        """The `lower` bound of the only result, for `bounds`."""
        return self._only().lower

    @property
    def upper(self) -> Ratio | None:
        """The `upper` bound of the only result, for `bounds`."""
        return self._only().upper

    @property
    def attained(self) -> bool | None:
        """Whether the ratio of the only result is attained."""
        return self._only().attained

    @property
    def outcome(self) -> Evaluation | None:
        """The `outcome` of the only result, for `run`."""
        return self._only().outcome

    def to_json(self) -> dict[str, Any]:
        """Return the document that `--json` prints, as a dict."""
        from ..reports.documents import json_document

        return json_document(self) | self._interruption()

    def _interruption(self) -> dict[str, Any]:
        """Return the JSON keys that mark an interrupted run."""
        unfinished = [result.to_json() for result in self.unfinished]
        return {"interrupted": True, "unfinished": unfinished} if self.interrupted else {}

    def write_html(self, file: str | os.PathLike[str]) -> None:
        """Write a self-contained HTML page, with a picture of each witness."""
        from ..reports.page import page

        write_atomically(Path(file), page(self.everything, self.audit_of))

    def write_latex(self, file: str | os.PathLike[str]) -> None:
        """Write a LaTeX document that compiles alone, and whose theorems, pictures and proofs can be pasted."""
        from ..reports.latex import document

        write_atomically(Path(file), document(self.everything, self.audit_of))

    def write_junit(self, file: str | os.PathLike[str]) -> None:
        """Write JUnit XML, with a test case for each claim."""
        from ..reports.documents import junit_document

        write_atomically(Path(file), junit_document(self.everything))

    def export_smt(self, folder: str | os.PathLike[str]) -> None:
        """Write every solver query as SMT-LIB 2, with an index. The call must have had `keep_queries=True`."""
        from ..reports.documents import export_queries

        export_queries(self, Path(folder), self._interruption())

    def export_lean(self, folder: str | os.PathLike[str]) -> None:
        """Write the Lean files, with an index. The call must have had `certify` or `export_lean`."""
        from ..reports.lean_folder import export_certificates

        export_certificates(self, Path(folder), self._interruption())

    def plot(self, file: str | os.PathLike[str]) -> bool:
        """Draw the first witness, or a run's outcome, as .svg, .png or .pdf. Return whether there was one to draw."""
        from ..reports.plot import write_plot
        from ..reports.scene import outcome_panels, sequence_panels, sketch_panels, witness_panels

        drawable = [result for result in self if result.witness or result.outcome or result.pictured or _sketch(result)]
        if not drawable:
            return False
        first = summary.leading(drawable)
        if first.outcome:
            panels = outcome_panels("outcome", first.outcome, {})
        elif first.witness:
            panels = witness_panels(first.witness, first.preference)
        elif sketch := _sketch(first):
            panels = sketch_panels(sketch)
        else:
            panels = sequence_panels(first.pictured)
        write_plot(panels, Path(file))
        return True


def _sketch(result: ResultData) -> ProfileSketch | None:
    """Return the profiles of the first case of a lower bound's proof, if it has any."""
    return result.narrative.cases[0].sketch if result.narrative else None


def input_error(error: Exception) -> Results:
    """Return an exception as one result with the verdict `error`."""
    reason = str(error) if isinstance(error, InputError) else describe_surprise(error)
    return Results([Result(verdict=Verdict.ERROR, reason=reason)])


class Interrupted(KeyboardInterrupt):
    """The `KeyboardInterrupt` that a command's function raises on Ctrl-C, with the results so far.

    Attributes:
        results: The `Results` that were finished. They are neither true nor `ok`.

    Example:
        >>> from cflp_verify import Interrupted, check
        >>> def press_ctrl_c(activity, done, total):
        ...     raise KeyboardInterrupt
        >>> try:
        ...     check("median", n=3, progress=press_ctrl_c)
        ... except Interrupted as stop:
        ...     print(len(stop.results), len(stop.results.unfinished), stop.results.ok)
        1 2 False
    """

    def __init__(self, results: Results) -> None:
        super().__init__()
        self.results = results
