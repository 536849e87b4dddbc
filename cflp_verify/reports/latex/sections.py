"""Lays out the LaTeX document: its preamble, its tables, and a section for each claim or mechanism."""

from collections.abc import Sequence

from ...audit.claim import Claim
from ...model.finding import Verdict, Witness
from ...model.numbers import write_profile
from ..certificates import certificate_lines
from ..documents import versions
from ..explanation import bounds_rows
from ..overview import corrections
from ..overview import theorems as audited_theorems
from ..result import ResultData
from ..scene import outcome_panels, witness_panels, witness_parameters
from ..summary import by_claim, claim_scope, claim_status, grouped, recheck_lines, subject_text, tally, verdict_text
from ..text import render
from .blocks import environment, listing, paragraphs, part, table
from .escaping import code, text
from .mathematics import formula, scope
from .pictures import COLOUR_DEFINITIONS, picture
from .proofs import proof
from .theorems import is_theorem, scope_of, theorems

_LONGEST_COMMAND = 400  # characters
FIRST_LINE = "% Each part between >>> and <<< can be pasted into a document that has the part called preamble."
_PREAMBLE = [
    r"\usepackage[T1]{fontenc}",
    r"\usepackage{lmodern, amsmath, amsthm, array, booktabs, longtable, tikz}",
    r"\newtheorem{theorem}{Theorem}",
    r"\theoremstyle{definition}",
    r"\newtheorem{counterexample}[theorem]{Counterexample}",
    *COLOUR_DEFINITIONS,
]


def document(results: Sequence[ResultData], audit_of: str = "") -> str:
    """Return a whole LaTeX document. For an audit, `audit_of` cites the paper that the claims come from."""
    tools = ", ".join(f"{name} {version}" for name, version in versions(results).items())
    claims = by_claim(results)
    others = [result for result in results if not result.claimed]
    body = paragraphs(
        rf"\section*{{{'Audit of a paper' if audit_of else 'Verification report'}}}",
        text(audit_of),
        text(f"{tally(results).rstrip(': ')}. Checked with {tools}."),
        *map(text, [*recheck_lines(results), *certificate_lines(results)]),
        _audit(results),
        _summary(claims),
        _overview(others),
        *(_claim(claim, group) for claim, group in claims.items()),
        *map(_findings, grouped(others, _subject).values()),
    )
    return "\n".join([
        FIRST_LINE,
        r"\documentclass{article}",
        r"\usepackage[a4paper, hmargin=25mm, vmargin=22mm]{geometry}",
        part("preamble", "\n".join(_PREAMBLE)),
        r"\setlength{\parindent}{0pt}\setlength{\parskip}{0.5ex}\setlength{\emergencystretch}{5em}",
        environment("document", body),
        "",
    ])  # fmt: skip


def _subject(result: ResultData) -> object:
    return result.request and result.request.sources_key()


def _heading(title: str) -> str:
    return rf"\subsection*{{{title}}}"


def _audit(results: Sequence[ResultData]) -> str:
    """Return the head of an audit: a line for each of the paper's theorems, and then the corrections."""
    rows = [
        [code(each.main.id), text(each.verdict), scope(each.scope), text(each.main.brief)]
        for each in audited_theorems(results)
    ]
    if not rows:
        return ""
    blocks = [table(["theorem", "verdict", "scope", "statement"], rows)]
    for heading, claims in corrections(results).items():
        items = "\n".join(rf"\item {code(claim.id)}: {text(claim.mended or claim.says)}" for claim in claims)
        blocks += [_heading(heading), part("corrections", environment("itemize", items))]
    return paragraphs(*blocks)


def _summary(claims: dict[Claim, list[ResultData]]) -> str:
    """Return a table of the claims whose `table` key names a row and a column, or else of all the claims."""
    tabled = [claim for claim in claims if claim.table]
    rows = []
    for claim in sorted(tabled, key=lambda claim: claim.table) or claims:
        group = claims[claim]
        place = [text(each) for each in claim.table or ("", "")]
        status, covers = text(claim_status(claim, group)), scope(claim_scope(claim, group))
        rows.append([*place, code(claim.id), formula(claim.formula), status, "" if tabled else covers])
    header = ["setting", "question", "claim", "value", "status", "scope"]
    return paragraphs(_heading("Summary"), table(header, rows)) if rows else ""


def _overview(results: Sequence[ResultData]) -> str:
    """Return the table of `bounds`, or a table of the results if there are several."""
    if bounded := [result for result in results if result.lower is not None]:
        header, *rows = bounds_rows(bounded)
        cells = [
            [scope_of(result), text(question), formula(lower), formula(upper), text(by), text(result.verdict)]
            for result, (_, question, lower, upper, by, _) in zip(bounded, rows, strict=True)
        ]
        return table(header, cells)
    return _results_table(results) if len(results) > 1 else ""


def _results_table(results: Sequence[ResultData]) -> str:
    rows = [[code(subject_text(each)), scope_of(each), _asked(each), _verdict(each)] for each in results]
    return table(["mechanism", "setting", "property", "verdict"], rows)


def _asked(result: ResultData) -> str:
    if result.request is None:
        return ""
    question = result.request.question
    return _with_formula(question.title, question.formula)


def _verdict(result: ResultData) -> str:
    return _with_formula(verdict_text(result), result.value)


def _with_formula(words: str, value: object) -> str:
    """Return words with the formula in them, if there is one, set as mathematics."""
    before, found, after = words.rpartition(f" {value}")
    if value is None or not found:
        return text(words)
    return " ".join(filter(None, [text(before), formula(value), text(after)]))


def _claim(claim: Claim, results: Sequence[ResultData]) -> str:
    return paragraphs(
        _heading(f"{code(claim.id)}: {text(claim_status(claim, results))}"),
        rf"\emph{{The claim says:}} {text(claim.says)}" if claim.says else "",
        rf"\emph{{Mended:}} {text(claim.mended)}" if claim.mended else "",
        _findings(results),
    )


def _findings(results: Sequence[ResultData]) -> str:
    """Return the theorems among related results, and then the evidence for the first result of each kind."""
    blocks = [theorems(results)]
    blocks += map(text, dict.fromkeys(remark for result in results for remark in result.remarks))
    for group in grouped(results, lambda result: (_subject(result), _asked(result), result.verdict)).values():
        first, *others = group
        blocks.append(_evidence(first))
        if not first.claimed:
            blocks += [proof(other.narrative, other) for other in others if other.narrative]
        elif others and not first.is_proved:
            blocks += ["Likewise:", _results_table(others)]
    return paragraphs(*blocks)


def _evidence(result: ResultData) -> str:
    if result.outcome:
        drawing = picture(outcome_panels("outcome", result.outcome, {}))
        return paragraphs(listing(render([result]).splitlines()), drawing)
    about = ", ".join(filter(None, [code(subject_text(result)) if result.mechanism else "", scope_of(result)]))
    question = ": ".join(filter(None, [about, _asked(result)]))
    # A theorem names the class of a lower bound itself.
    notes = [note for note in result.notes if not (is_theorem(result) and note.startswith("The bound is about"))]
    said = paragraphs(text(result.reason), *map(text, notes))
    witness = _witness(result, result.witness) if result.witness else ""
    if result.narrative:
        said = paragraphs(said, proof(result.narrative, result))
    if is_theorem(result):
        return paragraphs(said, witness and part("worst case", rf"\emph{{A worst case}} ({about}): {witness}"))
    if result.verdict is Verdict.REFUTED:
        body = rf"\emph{{Refuted}} ({question}): " + paragraphs(said, witness)
        return part("counterexample", environment("counterexample", body))
    heading = rf"\textbf{{{_verdict(result)}}}" + (f" ({question}): " if question else ": ")
    return heading + paragraphs(said, witness, listing((result.rule or "").splitlines()))


def _witness(result: ResultData, witness: Witness) -> str:
    values = {"True positions": write_profile(witness.profile, ", ")}
    if witness.reported is not None and witness.reported != witness.profile:
        values["Reports"] = write_profile(witness.reported, ", ")
    values |= witness_parameters(witness)
    sentences = [*witness.caveats, *([] if witness.explanation in result.reason else [witness.explanation])]
    lines = [text(f"{each.rstrip('.')}.") for each in sentences]
    lines += [text(f"{name}: {_in_words(value)}.") for name, value in values.items()]
    if result.verdict is Verdict.NOT_FORCED:
        return "\n".join(lines)
    commands = [command for command in result.replay_commands() if len(command) <= _LONGEST_COMMAND]
    return paragraphs("\n".join(lines), picture(witness_panels(witness, result.preference)), listing(commands))


def _in_words(profile: str) -> str:
    return profile.replace("@", " agents at ").replace("-", "−")
