"""Writes results as one self-contained web page, or as a fragment for a notebook. Every piece of text is escaped."""

from collections.abc import Sequence
from pathlib import Path

from ..audit.claim import Claim
from ..model.evaluation import Evaluation
from ..model.finding import Verdict
from .certificates import AS_STATED, certificate_lines, certified_text, extent
from .documents import versions
from .explanation import bounds_rows, explanation, failure_lines
from .overview import audit_certificate_lines, corrections, theorems
from .printed_rules import RulePrinter
from .proofs import proof_html
from .result import ResultData
from .scene import SEQUENCE_CAPTION, outcome_panels, sequence_panels
from .summary import (
    by_claim,
    claim_scope,
    claim_status,
    escaped,
    leading,
    needs_explanation,
    plural,
    printable,
    recheck_lines,
    result_cells,
    tally,
)
from .svg import draw_svg, witness_svg
from .text import render
from .typesetting import typeset

# A tone is one of the classes in page.css that colour a badge: good, noted, open or bad.
_TONES = {Verdict.PROVED: "good", Verdict.UNKNOWN: "open", Verdict.NOT_FORCED: "noted"}
_MOST_AGENTS_IN_A_WITNESS = 20_000
_MOST_AGENTS_IN_A_RUN = 200
_MOST_RESULTS_WITH_EXPANDED_RULES = 12


def page(results: Sequence[ResultData], audit_of: str = "") -> str:
    """Return a whole HTML document. For an audit, `audit_of` cites the paper that the claims come from."""
    title = "Audit of a paper" if audit_of else "Verification report"
    tools = ", ".join(f"{name} {version}" for name, version in versions(results).items())
    heading = f"<h1>{title}</h1><p>{escaped(audit_of)}</p><p>{escaped(tally(results))}</p>"
    heading += f"<small>{escaped(tools)}</small>"
    if audit_of:
        heading += _overview(results)
    return (
        '<!doctype html>\n<html lang="en"><head><meta charset="utf-8">'
        '<meta name="viewport" content="width=device-width, initial-scale=1">'
        f"<title>cflp-verify: {title}</title></head><body>\n"
        f"{fragment(results, heading, 'Table 1, as verified' if audit_of else 'Summary')}\n</body></html>\n"
    )


def fragment(results: Sequence[ResultData], heading: str = "", table_title: str = "Summary") -> str:
    """Return the results as HTML with its own style sheet, to be placed inside a page. `heading` is HTML already."""
    rules = RulePrinter(expanded=bool(heading) and len(results) <= _MOST_RESULTS_WITH_EXPANDED_RULES)
    if claims := by_claim(results):
        rows = [_claim_row(number, claim, group, rules) for number, (claim, group) in enumerate(claims.items())]
        body = _summary_table(claims, table_title) + _table(["claim", "status", "statement and scope"], rows)
    elif len(results) > 0 and results[0].outcome:
        body = _pre([render(results)]) + _run_picture(results[0].outcome)
    else:
        body = _bounds_table(results) + _results_table(results, rules, explain=True)
    style = Path(__file__).with_name("page.css").read_text(encoding="utf-8")
    footer = _pre([*recheck_lines(results), *certificate_lines(results)])
    return f'<style>{style}</style><div class="cflp">{heading}{body}{footer}</div>'


def _badge(label: str, tone: str) -> str:
    return f'<span class="badge {tone}">{escaped(label)}</span>'


def _certified_badge(results: Sequence[ResultData]) -> str:
    words = certified_text(results)
    return " " + _badge(words, "good" if extent(results) == AS_STATED else "open") if words else ""


def _pre(lines: Sequence[str]) -> str:
    if not lines:
        return ""
    return "<pre>" + escaped("\n".join(lines)) + "</pre>"


def _table(header: Sequence[str], rows: Sequence[Sequence[str]]) -> str:
    """Return a table. The header is plain text, and the cells are HTML already."""
    head = "".join(f"<th>{escaped(title)}</th>" for title in header)
    body = "".join("<tr>" + "".join(f"<td>{cell}</td>" for cell in row) + "</tr>\n" for row in rows)
    return f'<div class="scroll"><table><thead><tr>{head}</tr></thead><tbody>\n{body}</tbody></table></div>'


def _picture(result: ResultData) -> str:
    proof = proof_html(result.narrative) if result.narrative else ""
    if result.pictured:
        picture = draw_svg(sequence_panels(result.pictured), SEQUENCE_CAPTION)
        return f"{proof}<p><small>{SEQUENCE_CAPTION}</small></p>{picture}"
    if proof:
        return proof
    if not result.witness or len(result.witness.profile) > _MOST_AGENTS_IN_A_WITNESS:
        return ""
    return witness_svg(result.witness, result.preference)


def _run_picture(outcome: Evaluation) -> str:
    if len(outcome.profile) > _MOST_AGENTS_IN_A_RUN:
        return ""
    return draw_svg(outcome_panels("outcome", outcome, {}), "outcome")


def _bounds_table(results: Sequence[ResultData]) -> str:
    header, *rows = bounds_rows([result for result in results if result.lower is not None])
    return _table(header, [list(map(escaped, row)) for row in rows]) if rows else ""


def _results_table(results: Sequence[ResultData], rules: RulePrinter, explain: bool) -> str:
    rows = []
    for result in results:
        *question, verdict = result_cells(result)
        answer = _badge(verdict, _TONES.get(result.verdict, "bad")) + _certified_badge([result])
        if explain and (needs_explanation(result) or result.remarks):
            answer += _pre(explanation(result, picture=False, proof=False)) + _picture(result)
        rows.append([*map(escaped, question), answer + rules.html_for(result)])
    return _table(["mechanism", "setting", "property", "verdict"], rows)


def _claim_badge(claim: Claim, results: Sequence[ResultData]) -> str:
    first = leading(results)
    if not first.ok:
        tone = "bad"
    elif claim.mended:
        tone = "noted"
    elif first.verdict is Verdict.NOT_FORCED:
        tone = "open"
    else:
        tone = "good"
    return _badge(claim_status(claim, results), tone)


def _claim_row(number: int, claim: Claim, results: Sequence[ResultData], rules: RulePrinter) -> list[str]:
    first = leading(results)
    details = _statement(claim, results) + _evidence(results)
    if first.request:
        details += rules.html_for(first, with_setting=True)
        table = _results_table(results, rules, explain=False)
        details += f"<details><summary>{plural(len(results), 'result')}</summary>{table}</details>"
    badges = _claim_badge(claim, results) + _certified_badge(results)
    return [f'<span class="name" id="claim{number}">{escaped(claim.id)}</span>', badges, details]


def _statement(claim: Claim, results: Sequence[ResultData]) -> str:
    parts = []
    if len(claim.formula) > 1:  # A single digit is not worth a line of its own.
        parts.append(f"<p>{typeset(printable(claim.formula))}</p>")
    parts.append(f"<p>{escaped(claim.says)}</p><small>{escaped(claim_scope(claim, results))}</small>")
    if claim.mended:
        parts.append(f"<p><b>Mended:</b> {escaped(claim.mended)}</p>")
    return "".join(parts)


def _evidence(results: Sequence[ResultData]) -> str:
    """Return the explanation and picture of a claim's leading result. They start folded if nothing is wrong."""
    first = leading(results)
    lines = explanation(first, picture=False, proof=False) if first.ok else failure_lines(results)
    evidence = _pre(lines) + _picture(first)
    if not evidence:
        return ""
    opening = "<details open>" if not first.ok or first.verdict is Verdict.REFUTED else "<details>"
    label = f"evidence for {first.setting}" if first.setting else "details"
    return f"{opening}<summary>{escaped(label)}</summary>{evidence}</details>"


def _claim_link(number: int, claim: Claim) -> str:
    return f'<a href="#claim{number}">{escaped(claim.id)}</a>'


def _summary_table(claims: dict[Claim, list[ResultData]], title: str) -> str:
    """Return a table of the claims whose `table` key names a row and a column, each in its cell."""
    cells: dict[tuple[str, ...], str] = {}
    for number, (claim, results) in enumerate(claims.items()):
        if claim.table:
            scope = f"<small>{_claim_link(number, claim)}: {escaped(claim_scope(claim, results))}</small>"
            entry = f"<p>{typeset(printable(claim.formula))} {_claim_badge(claim, results)}{scope}</p>"
            cells[claim.table] = cells.get(claim.table, "") + entry
    if not cells:
        return ""
    rows = dict.fromkeys(place[0] for place in cells)
    columns = sorted({place[1] for place in cells})
    body = [[f"<b>{escaped(row)}</b>", *(cells.get((row, column), "") for column in columns)] for row in rows]
    return f"<h2>{escaped(title)}</h2>{_table(['', *columns], body)}<h2>Claims</h2>"


def _overview(results: Sequence[ResultData]) -> str:
    """Return the head of an audit: a line for each theorem and then the corrections, as in the terminal."""
    links = {claim: _claim_link(number, claim) for number, claim in enumerate(by_claim(results))}
    rows = []
    for theorem in theorems(results):
        badge = _badge(theorem.verdict, _theorem_tone(theorem.verdict))
        if theorem.certificate:
            badge += " " + _badge(
                f"Lean: {theorem.certificate}", "good" if theorem.certificate == AS_STATED else "open"
            )
        rows.append([links[theorem.main], badge, escaped(theorem.scope), escaped(theorem.main.brief)])
    if not rows:
        return ""
    parts = ["<h2>Theorems</h2>", _table(["theorem", "verdict", "scope", "statement"], rows)]
    parts.append(_pre(audit_certificate_lines(results)[1:]))
    for heading, claims in corrections(results).items():
        items = "".join(f"<li>{links[claim]}: {escaped(claim.mended or claim.says)}</li>" for claim in claims)
        parts.append(f"<h2>{escaped(heading)}</h2><ul>{items}</ul>")
    return "".join(parts)


def _theorem_tone(verdict: str) -> str:
    if verdict == "holds":
        return "good"
    # A verdict in capitals, such as FAILED, is that of a claim which did not come out as expected.
    return "noted" if verdict.islower() and "false" not in verdict else "bad"
