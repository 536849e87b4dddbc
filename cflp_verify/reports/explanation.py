"""Explains results in lines of text. The terminal, the HTML page and the JUnit file all show these lines."""

from collections.abc import Sequence

from ..model.errors import names_in_short
from ..model.finding import Verdict, Witness
from ..model.numbers import write_profile
from .layout import indented, table
from .number_line import number_line
from .proofs import proof_lines
from .result import ResultData
from .scene import SEQUENCE_CAPTION, sequence_panels, witness_panels, witness_parameters
from .summary import leading, property_text, result_cells, verdict_text

_LONGEST_PROFILE = 400  # characters
_LISTED_FAILURES = 5


def explanation(result: ResultData, picture: bool = True, proof: bool = True) -> list[str]:
    """Return the lines that give a result's reason, its witness, and the commands that replay the witness."""
    witness = result.witness
    lines = list(witness.caveats) if witness else []
    if result.reason:
        lines.append(result.reason)
    if witness:
        if witness.explanation not in result.reason:
            lines.append(witness.explanation)
        lines += _witness_values(witness)
    lines += [*result.remarks, *result.notes]
    if proof and result.narrative:
        lines += ["", *proof_lines(result.narrative, picture)]
    if picture and result.pictured and (drawing := number_line(sequence_panels(result.pictured))):
        lines += ["", SEQUENCE_CAPTION, *drawing]
    if witness and result.verdict is not Verdict.NOT_FORCED:
        if picture and (drawing := number_line(witness_panels(witness))):
            lines += ["", *drawing]
        if commands := result.replay_commands():
            lines += ["", "replay:", *(f"  {_shortened(command)}" for command in commands)]
    return lines


def _witness_values(witness: Witness) -> list[str]:
    lines = [f"profile   {_shortened(write_profile(witness.profile, ', '))}"]
    if witness.reported is not None and witness.reported != witness.profile:
        lines.append(f"reported  {_shortened(write_profile(witness.reported, ', '))}")
    return lines + [f"{name:<9} {value.replace(',', ', ')}" for name, value in witness_parameters(witness).items()]


def _shortened(text: str) -> str:
    return text if len(text) <= _LONGEST_PROFILE else f"{text[:_LONGEST_PROFILE]}... (--json has all of it)"


def failure_lines(results: Sequence[ResultData]) -> list[str]:
    """Return the lines that say why a claim failed: its leading failure in full, then a line each for a few more."""
    failures = [result for result in results if not result.ok]
    if not failures:
        return []
    first = leading(failures)
    if first.request is None:
        return [first.reason]
    (headline,) = table([result_cells(first)])
    if first.claimed:
        headline += f", but the claim expects {first.claimed.expect}"
    lines = [headline, *indented(explanation(first))]
    others = [result for result in failures if result is not first]
    if others:
        lines += ["", "also:", *indented(table([result_cells(result) for result in others[:_LISTED_FAILURES]]))]
    if len(others) > _LISTED_FAILURES:
        lines += indented([f"and {len(others) - _LISTED_FAILURES} more"])
    return lines


def bounds_rows(results: Sequence[ResultData]) -> list[list[str]]:
    """Return the table of the command `bounds`: a row of headings, and then a row for each result."""
    rows = [["setting", "question", "lower", "upper", "reached by", "verdict"]]
    for result in results:
        lower, upper = result.details.get("lower", ""), result.details.get("upper", "")
        reached_by = names_in_short(result.details.get("upper_by", ()))
        rows.append([result.scope, property_text(result), lower, upper, reached_by, verdict_text(result)])
    return rows
