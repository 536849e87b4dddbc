"""Results as a terminal shows them."""

from collections.abc import Sequence
from textwrap import wrap

from ..audit.claim import UNFINISHED
from ..model.errors import names_in_short
from ..model.evaluation import Evaluation
from ..model.finding import Verdict, Witness
from ..model.numbers import write_profile
from ..model.score import Score
from ..questions.params import write_param
from .number_line import number_line
from .overview import FALSE, OPEN, findings, theorems
from .result import ResultData
from .scene import SEQUENCE_CAPTION, facility_name, outcome_panels, sequence_panels, witness_panels
from .summary import (
    by_claim,
    claim_scope,
    claim_status,
    grouped,
    is_notable,
    leading,
    printable,
    property_text,
    recheck_lines,
    subject_text,
    tally,
    verdict_text,
)

_LONGEST_PROFILE = 400
_WIDTH = 120
_LISTED_AGENTS = 30
_LISTED_FAILURES = 5


def table(rows: Sequence[Sequence[str]]) -> list[str]:
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    return [
        "  ".join(cell.ljust(width) for cell, width in zip(row, widths, strict=True) if width).rstrip() for row in rows
    ]


def _indented(lines: Sequence[str]) -> list[str]:
    return [f"    {line}" if line else "" for line in lines]


def _cells(result: ResultData) -> list[str]:
    return [subject_text(result), result.scope, property_text(result), verdict_text(result)]


def _shortened(text: str) -> str:
    return text if len(text) <= _LONGEST_PROFILE else f"{text[:_LONGEST_PROFILE]}... (--json has all of it)"


def witness_values(witness: Witness) -> list[str]:
    named = {**witness.params, **({"sites": witness.sites} if witness.sites else {})}
    return [f"{name:<9} {write_param(value).rstrip(',').replace(',', ', ')}" for name, value in named.items()]


def explanation(result: ResultData, picture: bool = True) -> list[str]:
    """The reason, the witness and the way to replay it."""
    witness = result.witness
    lines = [*(witness.caveats if witness else ()), *([result.reason] if result.reason else [])]
    if witness:
        lines += [] if witness.explanation in result.reason else [witness.explanation]
        lines.append(f"profile   {_shortened(write_profile(witness.profile, ', '))}")
        if witness.reported not in (None, witness.profile):
            lines.append(f"reported  {_shortened(write_profile(witness.reported or (), ', '))}")
        lines += witness_values(witness)
    lines += [*result.remarks, *result.notes]
    if picture and result.pictured and (sequence := number_line(sequence_panels(result.pictured))):
        lines += ["", SEQUENCE_CAPTION, *sequence]
    if witness and result.verdict is not Verdict.NOT_FORCED:
        drawing = number_line(witness_panels(witness)) if picture else []
        commands = [_shortened(command) for command in result.replay_commands()]
        lines += ["", *drawing] if drawing else []
        lines += ["", "replay:", *(f"  {command}" for command in commands)] if commands else []
    return lines


def _run_lines(outcome: Evaluation) -> list[str]:
    lines, noun = [], "utility" if outcome.is_utility else "cost"
    for allocation in outcome.allocations:
        chance = "" if allocation.probability == 1 else f"with probability {allocation.probability}: "
        sites = (f"{facility_name(j)} at {location}" for j, location in enumerate(allocation.locations))
        lines.append(f"{chance}facilities {', '.join(sites)}")
    lines += ["", *number_line(outcome_panels("agents", outcome, {})), ""]
    if len(outcome.profile) <= _LISTED_AGENTS:
        agents = [["agent", "position", "served at", noun if len(outcome.allocations) == 1 else f"expected {noun}"]]
        for agent, (position, cost) in enumerate(zip(outcome.profile, outcome.values, strict=True)):
            served = dict.fromkeys(str(each.locations[each.assignment[agent]]) for each in outcome.allocations)
            agents.append([str(agent), str(position), " or ".join(served), str(cost)])
        lines += [*table(agents), ""]
    return lines + table([_score_cells(name, noun, score) for name, score in outcome.scores.items()])


def _score_cells(name: str, noun: str, score: Score) -> list[str]:
    measure = (
        f"{'error' if score.additive else 'ratio'} {score.measure()}" if score.is_measurable else "no ratio below 0"
    )
    rival = f"(the optimum builds at {write_profile(score.rival.locations, ', ')})" if score.rival else ""
    return [f"{name} {noun if name.isalpha() else 'is'} {score.value}", f"optimum {score.optimum}", measure, rival]


def _listing(results: Sequence[ResultData]) -> list[str]:
    """A line for each result. Of several alike, the first and so the smallest is explained in full."""
    lines, explained = [], set()
    for result, line in zip(results, table([_cells(result) for result in results]), strict=True):
        lines.append(line)
        kind = (result.mechanism, result.property, result.verdict)
        if result.rule:
            lines += [*_indented([*explanation(result), "", *result.rule.splitlines()]), ""]
        elif (
            is_notable(result)
            and kind not in explained
            and (len(results) == 1 or not result.is_proved or not result.witness)
        ):
            explained.add(kind)
            lines += [*_indented(explanation(result)), ""]
        elif not result.is_proved:
            lines += _indented([result.reason or (result.witness.explanation if result.witness else "")])
    return lines


def _matrix(results: Sequence[ResultData]) -> list[str]:
    """Mechanisms down the side and properties along the top, then whatever was not proved."""
    properties = list(dict.fromkeys(map(property_text, results)))
    rows = [["mechanism", "setting", *properties]]
    for (name, setting), group in grouped(results, lambda r: (r.mechanism, r.request and r.request.scope)).items():
        cells = {property_text(result): verdict_text(result) for result in group}
        rows.append(
            [
                name or "",
                ", ".join(filter(None, [str(setting), str(group[0].request.rules) if group[0].request else None])),
                *(cells.get(each, "-") for each in properties),
            ]
        )
    others = [result for result in results if not result.is_proved]
    return [*table(rows), "", *(_listing(others) if others else [])]


def gap_rows(results: Sequence[ResultData]) -> list[list[str]]:
    """Of `bounds`, under their headings."""
    rows = [["setting", "question", "lower", "upper", "reached by", "verdict"]]
    for each in results:
        ends = (each.details.get(key, "") for key in ("lower", "upper"))
        rows.append(
            [
                each.scope,
                property_text(each),
                *ends,
                names_in_short(each.details.get("upper_by", ())),
                verdict_text(each),
            ]
        )
    return rows


def _gaps(results: Sequence[ResultData]) -> list[str]:
    notes = [result.reason for result in results if result.lower is None]
    classes = dict.fromkeys(note for result in results for note in result.notes[:1])
    return [*table(gap_rows(results)), "", *(explanation(results[0]) if len(results) == 1 else [*notes, *classes])]


def failure_lines(results: Sequence[ResultData]) -> list[str]:
    """Why a claim's results are not as expected: the first in full, then a few more in a line each."""
    failures = [result for result in results if not result.ok]
    if not failures:
        return []
    first = leading(failures)
    if first.request is None:
        return [first.reason]
    expected = f", but the claim expects {first.claimed.expect}" if first.claimed else ""
    rest = [result for result in failures if result is not first]
    lines = [table([_cells(first)])[0] + expected, *_indented(explanation(first))]
    lines += ["", "also:", *_indented(table([_cells(result) for result in rest[:_LISTED_FAILURES]]))] if rest else []
    return lines + _indented([f"and {len(rest) - _LISTED_FAILURES} more"] if rest[_LISTED_FAILURES:] else [])


def _claims(results: Sequence[ResultData], verbose: bool) -> list[str]:
    claims = by_claim(results)
    rows = [
        [
            claim.id,
            claim_status(claim, group),
            " ".join(filter(None, [claim.says, claim.covers and f"[{claim_scope(claim, group)}]"])),
        ]
        for claim, group in claims.items()
    ]
    lines, errata = [], []
    for (claim, group), line in zip(claims.items(), table(rows), strict=True):
        lines.append(line)
        first = leading(group)
        if claim_status(claim, group) == UNFINISHED:
            continue
        if not first.ok:
            lines += [*_indented(failure_lines(group)), ""]
        elif verbose:
            lines += [*_indented(_listing(group)), *_indented([f"mended: {claim.mended}"] if claim.mended else []), ""]
        elif not claim.mended:
            lines += _indented([*dict.fromkeys(remark for result in group for remark in result.remarks)])
        else:
            witness = (
                f" On {write_profile(first.witness.profile, ', ')}, {first.witness.explanation}."
                if first.witness
                else ""
            )
            found = f"{first.setting}: {first.reason or first.verdict}.{witness}"
            errata += [f"{claim.id}: {claim.status}", *_indented([found, f"Mended: {claim.mended}"])]
    return lines + (["", "Corrections", *errata] if errata else [])


def render_audit(results: Sequence[ResultData]) -> str:
    rows = [[each.main.id, each.verdict, each.scope, each.main.brief] for each in theorems(results)]
    lines = table(rows)
    for heading, claims in findings(results).items():
        if claims[0].status in (FALSE, OPEN):
            sentences = {claim.id: claim.mended or claim.says for claim in claims}
            shown = [
                f"{', '.join(name for name in sentences if sentences[name] == each)}: {each}"
                for each in dict.fromkeys(sentences.values())
            ]
            lines += [
                "",
                heading,
                *(line for each in shown for line in wrap(each, _WIDTH, initial_indent="  ", subsequent_indent="    ")),
            ]
        else:
            names = dict.fromkeys(claim.id.partition(".")[0] for claim in claims)
            lines += ["", f"{heading}: {', '.join(names)}"]
    failed = [result for group in by_claim(results).values() if not leading(group).ok for result in group]
    lines += ["", *_claims(failed, False)] if failed else []
    lines += [
        "",
        tally(results),
        "`paper thm6` shows one theorem's claims, and -v every claim with its evidence.",
        *recheck_lines(results),
    ]
    return printable("\n".join(lines))


def render(results: Sequence[ResultData], verbose: bool = False) -> str:
    if len(results) == 0:
        return "no results"
    if any(result.claimed for result in results):
        lines = _claims(results, verbose)
    elif outcome := results[0].outcome:
        lines = [f"{results[0].mechanism}  {results[0].scope}", *_run_lines(outcome)]
        lines += [] if results[0].is_proved else [f"{results[0].verdict}: {results[0].reason}"]
    elif any(result.lower is not None for result in results):
        lines = _gaps(results)
    elif results[0].request is None:
        lines = [f"{result.verdict}: {result.reason}" for result in results]
    else:
        several = len({result.mechanism for result in results}) > 1 and not any(result.rule for result in results)
        lines = _matrix(results) if several else _listing(results)
    unsaid = dict.fromkeys(
        each for result in results for each in result.remarks if not any(each in line for line in lines)
    )
    summary = [*unsaid, *([tally(results)] if len(results) > 3 else []), *recheck_lines(results)]
    text = "\n".join(lines).rstrip() + ("\n\n" + "\n".join(summary) if summary else "")
    return printable(text.replace("\n\n\n", "\n\n"))
