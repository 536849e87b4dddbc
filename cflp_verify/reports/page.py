"""Results as one self-contained web page, or as a fragment for a notebook. Every piece of text is escaped."""

import html
from collections.abc import Sequence
from pathlib import Path

from ..audit.claim import Claim
from ..model.finding import Verdict
from .documents import versions
from .listings import Listings
from .overview import findings, theorems
from .result import ResultData
from .scene import SEQUENCE_CAPTION, outcome_panels, sequence_panels
from .summary import (
    by_claim,
    claim_scope,
    claim_status,
    is_notable,
    leading,
    plural,
    printable,
    property_text,
    recheck_lines,
    subject_text,
    tally,
    verdict_text,
)
from .svg import draw_svg, witness_svg
from .text import explanation, failure_lines, gap_rows, render
from .typesetting import typeset

_TONES = {Verdict.PROVED: "good", Verdict.UNKNOWN: "open", Verdict.NOT_FORCED: "noted"}
_MOST_DRAWN_AGENTS = 20_000
_MOST_WITH_OPEN_RULES = 12  # results


def _text(value: object) -> str:
    return html.escape(printable(value))


def _badge(label: str, tone: str) -> str:
    return f'<span class="badge {tone}">{_text(label)}</span>'


def _pre(lines: Sequence[str]) -> str:
    return "<pre>" + _text("\n".join(lines)) + "</pre>" if lines else ""


def _table(header: Sequence[str], rows: Sequence[Sequence[str]]) -> str:
    """The cells are HTML already."""
    head = "".join(f"<th>{_text(title)}</th>" for title in header)
    body = "".join("<tr>" + "".join(f"<td>{cell}</td>" for cell in row) + "</tr>\n" for row in rows)
    return f'<div class="scroll"><table><thead><tr>{head}</tr></thead><tbody>\n{body}</tbody></table></div>'


def _picture(result: ResultData) -> str:
    if result.pictured:
        return f"<p><small>{SEQUENCE_CAPTION}</small></p>" + draw_svg(
            sequence_panels(result.pictured), SEQUENCE_CAPTION
        )
    if not result.witness or len(result.witness.profile) > _MOST_DRAWN_AGENTS:
        return ""
    return witness_svg(result.witness, result.preference)


def _result_cells(result: ResultData) -> list[str]:
    names = (subject_text(result), result.scope, property_text(result))
    return [*map(_text, names), _badge(verdict_text(result), _TONES.get(result.verdict, "bad"))]


def _results_table(results: Sequence[ResultData], listings: Listings, explain: bool) -> str:
    rows = [_result_cells(result) for result in results]
    for row, result in zip(rows, results, strict=True):
        if explain and (is_notable(result) or result.remarks):
            row[-1] += _pre(explanation(result, picture=False)) + _picture(result)
        row[-1] += listings.beside(result)
    return _table(["mechanism", "setting", "property", "verdict"], rows)


def _claim_badge(claim: Claim, results: Sequence[ResultData]) -> str:
    first = leading(results)
    tone = "noted" if claim.mended else "open" if first.verdict is Verdict.NOT_FORCED else "good"
    tone = tone if first.ok else "bad"
    return _badge(claim_status(claim, results), tone)


def _claim_row(number: int, claim: Claim, results: Sequence[ResultData], listings: Listings) -> list[str]:
    first = leading(results)
    evidence = _pre(explanation(first, picture=False) if first.ok else failure_lines(results)) + _picture(first)
    statement = f"<p>{_text(claim.says)}</p><small>{_text(claim_scope(claim, results))}</small>"
    statement = (f"<p>{typeset(printable(claim.formula))}</p>" if claim.formula[1:] else "") + statement
    statement += f"<p><b>Mended:</b> {_text(claim.mended)}</p>" if claim.mended else ""
    opened = " open" if not first.ok or first.verdict is Verdict.REFUTED else ""
    if evidence:
        label = f"evidence for {first.setting}" if first.setting else "details"
        statement += f"<details{opened}><summary>{_text(label)}</summary>{evidence}</details>"
    if first.request:
        statement += listings.beside(first, with_setting=True)
        table = _results_table(results, listings, explain=False)
        statement += f"<details><summary>{plural(len(results), 'result')}</summary>{table}</details>"
    return [f'<span class="name" id="claim{number}">{_text(claim.id)}</span>', _claim_badge(claim, results), statement]


def _summary_table(claims: dict[Claim, list[ResultData]], title: str) -> str:
    """The claims that name a row and a column, each in its cell."""
    cells: dict[tuple[str, ...], str] = {}
    for number, (claim, results) in enumerate(claims.items()):
        if claim.table:
            link = f'<a href="#claim{number}">{_text(claim.id)}</a>'
            scope = f"<small>{link}: {_text(claim_scope(claim, results))}</small>"
            entry = f"<p>{typeset(printable(claim.formula))} {_claim_badge(claim, results)}{scope}</p>"
            cells[claim.table] = cells.get(claim.table, "") + entry
    rows, columns = (list(dict.fromkeys(key[side] for key in cells)) for side in (0, 1))
    columns.sort()
    body = [[f"<b>{_text(row)}</b>", *(cells.get((row, column), "") for column in columns)] for row in rows]
    return f"<h2>{_text(title)}</h2>{_table(['', *columns], body)}<h2>Claims</h2>" if cells else ""


def _overview(results: Sequence[ResultData]) -> str:
    """In the order of the terminal's."""
    numbers = {claim: number for number, claim in enumerate(by_claim(results))}

    def link(claim: Claim) -> str:
        return f'<a href="#claim{numbers[claim]}">{_text(claim.id)}</a>'

    def tone(verdict: str) -> str:
        return "good" if verdict == "holds" else "noted" if verdict.islower() and "false" not in verdict else "bad"

    rows = [
        [link(each.main), _badge(each.verdict, tone(each.verdict)), _text(each.scope), _text(each.main.brief)]
        for each in theorems(results)
    ]
    sections = (
        f"<h2>{_text(heading)}</h2><ul>"
        + "".join(f"<li>{link(claim)}: {_text(claim.mended or claim.says)}</li>" for claim in claims)
        + "</ul>"
        for heading, claims in findings(results).items()
    )
    return (
        "<h2>Theorems</h2>" + _table(["theorem", "verdict", "scope", "statement"], rows) + "".join(sections)
        if rows
        else ""
    )


def fragment(results: Sequence[ResultData], heading: str = "", table_title: str = "Summary") -> str:
    listings = Listings(opened=bool(heading) and len(results) <= _MOST_WITH_OPEN_RULES)
    if claims := by_claim(results):
        rows = [_claim_row(number, claim, group, listings) for number, (claim, group) in enumerate(claims.items())]
        body = _summary_table(claims, table_title) + _table(["claim", "status", "statement and scope"], rows)
    elif len(results) and (outcome := results[0].outcome):
        body = _pre([render(results)]) + (
            draw_svg(outcome_panels("outcome", outcome, {}), "outcome") if len(outcome.profile) <= 200 else ""
        )
    else:
        header, *gaps = gap_rows([result for result in results if result.lower is not None])
        body = (_table(header, [list(map(_text, row)) for row in gaps]) if gaps else "") + _results_table(
            results, listings, explain=True
        )
    style = Path(__file__).with_name("page.css").read_text(encoding="utf-8")
    return f'<style>{style}</style><div class="cflp">{heading}{body}{_pre(recheck_lines(results))}</div>'


def page(results: Sequence[ResultData], audit_of: str = "") -> str:
    """`audit_of` cites the paper that the claims come from."""
    title = "Audit of a paper" if audit_of else "Verification report"
    tools = ", ".join(f"{name} {version}" for name, version in versions(results).items())
    heading = f"<h1>{title}</h1><p>{_text(audit_of)}</p><p>{_text(tally(results))}</p><small>{_text(tools)}</small>"
    heading += _overview(results) if audit_of else ""
    return (
        '<!doctype html>\n<html lang="en"><head><meta charset="utf-8">'
        '<meta name="viewport" content="width=device-width, initial-scale=1">'
        f"<title>cflp-verify: {title}</title></head><body>\n"
        f"{fragment(results, heading, 'Table 1, as verified' if audit_of else 'Summary')}\n</body></html>\n"
    )
