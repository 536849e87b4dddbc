"""Writes results as text for the terminal."""

from collections.abc import Sequence
from textwrap import wrap

from ..audit.claim import UNFINISHED, Claim
from ..model.evaluation import Evaluation
from ..model.numbers import write_profile
from ..model.score import Score
from .certificates import certificate_lines, certified_text
from .explanation import bounds_rows, explanation, failure_lines
from .layout import indented, table
from .number_line import number_line
from .overview import FALSE, OPEN, Theorem, audit_certificate_lines, corrections, theorems
from .result import ResultData
from .scene import facility_name, outcome_panels
from .summary import (
    by_claim,
    claim_scope,
    claim_status,
    grouped,
    leading,
    needs_explanation,
    printable,
    property_text,
    recheck_lines,
    result_cells,
    tally,
    verdict_text,
)

_WIDTH = 120
_LISTED_AGENTS = 30
_MOST_RESULTS_WITHOUT_A_TALLY = 3


def render(results: Sequence[ResultData], verbose: bool = False) -> str:
    """Return the text that a command prints. With `verbose`, each claim is followed by all of its results."""
    if len(results) == 0:
        return "no results"
    lines = _body(results, verbose)
    remarks = dict.fromkeys(remark for result in results for remark in result.remarks)
    footer = [remark for remark in remarks if not any(remark in line for line in lines)]
    if len(results) > _MOST_RESULTS_WITHOUT_A_TALLY:
        footer.append(tally(results))
    footer += [*recheck_lines(results), *certificate_lines(results)]
    text = "\n".join(lines).rstrip()
    if footer:
        text += "\n\n" + "\n".join(footer)
    return printable(text.replace("\n\n\n", "\n\n"))


def _body(results: Sequence[ResultData], verbose: bool) -> list[str]:
    """Return the results in the layout that suits the command which gave them."""
    first = results[0]
    if any(result.claimed for result in results):
        return _claims(results, verbose)
    if first.outcome:
        return _run(first, first.outcome)
    if any(result.lower is not None for result in results):
        return _bounds(results)
    if first.request is None:
        return [f"{result.verdict}: {result.reason}" for result in results]
    if len({result.mechanism for result in results}) > 1 and not any(result.rule for result in results):
        return _matrix(results)
    return _result_list(results)


def render_audit(results: Sequence[ResultData]) -> str:
    """Return the overview of a whole audit: a line for each theorem, the corrections, and any claim that failed."""
    lines = table([_theorem_cells(each) for each in theorems(results)])
    for heading, claims in corrections(results).items():
        if claims[0].status in (FALSE, OPEN):
            lines += ["", heading, *_corrections_in_full(claims)]
        else:
            names = dict.fromkeys(claim.id.partition(".")[0] for claim in claims)
            lines += ["", f"{heading}: {', '.join(names)}"]
    failed = [result for group in by_claim(results).values() if not leading(group).ok for result in group]
    if failed:
        lines += ["", *_claims(failed, verbose=False)]
    lines += ["", tally(results), "`paper thm6` shows one theorem's claims, and -v every claim with its evidence."]
    return printable("\n".join(lines + recheck_lines(results) + audit_certificate_lines(results)))


def _theorem_cells(theorem: Theorem) -> list[str]:
    certificate = [f"Lean: {theorem.certificate}"] if theorem.certificate else []
    return [theorem.main.id, theorem.verdict, *certificate, theorem.scope, theorem.main.brief]


def _corrections_in_full(claims: list[Claim]) -> list[str]:
    """Return each correction once, after the ids of the claims that make it."""
    ids_by_sentence: dict[str, list[str]] = {}
    for claim in claims:
        ids_by_sentence.setdefault(claim.mended or claim.says, []).append(claim.id)
    lines = []
    for sentence, ids in ids_by_sentence.items():
        lines += wrap(f"{', '.join(ids)}: {sentence}", _WIDTH, initial_indent="  ", subsequent_indent="    ")
    return lines


def _run(result: ResultData, outcome: Evaluation) -> list[str]:
    """Return the outcome of the command `run`: the facilities, a number line, each agent's cost and the objectives."""
    noun = "utility" if outcome.is_utility else "cost"
    lines = [f"{result.mechanism}  {result.scope}"]
    for allocation in outcome.allocations:
        chance = "" if allocation.probability == 1 else f"with probability {allocation.probability}: "
        places = (f"{facility_name(j)} at {location}" for j, location in enumerate(allocation.locations))
        lines.append(f"{chance}facilities {', '.join(places)}")
    lines += ["", *number_line(outcome_panels("agents", outcome, {})), ""]
    if len(outcome.profile) <= _LISTED_AGENTS:
        lines += [*_agents_table(outcome, noun), ""]
    lines += table([_score_cells(name, noun, score) for name, score in outcome.scores.items()])
    if not result.is_proved:
        lines.append(f"{result.verdict}: {result.reason}")
    return lines


def _agents_table(outcome: Evaluation, noun: str) -> list[str]:
    rows = [["agent", "position", "served at", noun if len(outcome.allocations) == 1 else f"expected {noun}"]]
    for agent, (position, value) in enumerate(zip(outcome.profile, outcome.values, strict=True)):
        served_at = dict.fromkeys(str(each.locations[each.assignment[agent]]) for each in outcome.allocations)
        rows.append([str(agent), str(position), " or ".join(served_at), str(value)])
    return table(rows)


def _score_cells(name: str, noun: str, score: Score) -> list[str]:
    if not score.is_measurable:
        measure = "no ratio below 0"
    elif score.additive:
        measure = f"error {score.measure()}"
    else:
        measure = f"ratio {score.measure()}"
    optimum_at = f"(the optimum builds at {write_profile(score.rival.locations, ', ')})" if score.rival else ""
    return [f"{name} {noun if name.isalpha() else 'is'} {score.value}", f"optimum {score.optimum}", measure, optimum_at]


def _result_list(results: Sequence[ResultData]) -> list[str]:
    """Return a line for each result. Of several alike, only the first, which is the smallest, is explained in full."""
    lines, explained = [], set()
    rows = [[*result_cells(result), certified_text([result])] for result in results]
    for result, line in zip(results, table(rows), strict=True):
        lines.append(line)
        kind = (result.mechanism, result.property, result.verdict)
        is_one_of_many_worst_cases = len(results) > 1 and result.is_proved and result.witness is not None
        if result.rule:
            lines += [*indented([*explanation(result), "", *result.rule.splitlines()]), ""]
        elif needs_explanation(result) and kind not in explained and not is_one_of_many_worst_cases:
            explained.add(kind)
            lines += [*indented(explanation(result)), ""]
        elif not result.is_proved:
            lines += indented([result.reason or (result.witness.explanation if result.witness else "")])
    return lines


def _matrix(results: Sequence[ResultData]) -> list[str]:
    """Return a table with mechanisms down the side and properties along the top, then whatever was not proved."""
    properties = list(dict.fromkeys(map(property_text, results)))
    rows = [["mechanism", "setting", *properties]]
    groups = grouped(results, lambda result: (result.mechanism, result.request and result.request.scope))
    for (name, setting), group in groups.items():
        verdicts = {property_text(result): verdict_text(result) for result in group}
        game = str(group[0].request.game_spec) if group[0].request else ""
        scope = ", ".join(filter(None, [str(setting), game]))
        rows.append([name or "", scope, *(verdicts.get(each, "-") for each in properties)])
    return [*table(rows), "", *_result_list([result for result in results if not result.is_proved])]


def _bounds(results: Sequence[ResultData]) -> list[str]:
    lines = [*table(bounds_rows(results)), ""]
    if len(results) == 1:
        return lines + explanation(results[0])
    reasons = [result.reason for result in results if result.lower is None]
    # A result's first note names the class of mechanisms that its bounds are about.
    classes = dict.fromkeys(result.notes[0] for result in results if result.notes)
    return [*lines, *reasons, *classes]


def _claims(results: Sequence[ResultData], verbose: bool) -> list[str]:
    """Return a line for each claim with the details of any failure, and then the corrections that claims make."""
    claims = by_claim(results)
    rows = [_claim_cells(claim, group) for claim, group in claims.items()]
    lines, mended = [], []
    for (claim, group), line in zip(claims.items(), table(rows), strict=True):
        lines.append(line)
        if claim_status(claim, group) == UNFINISHED:
            continue
        if not leading(group).ok:
            lines += [*indented(failure_lines(group)), ""]
        elif verbose:
            lines += indented(_result_list(group))
            if claim.mended:
                lines += indented([f"mended: {claim.mended}"])
            lines.append("")
        elif claim.mended:
            mended += _correction(claim, leading(group))
        else:
            lines += indented(dict.fromkeys(remark for result in group for remark in result.remarks))
    if mended:
        lines += ["", "Corrections", *mended]
    return lines


def _claim_cells(claim: Claim, results: Sequence[ResultData]) -> list[str]:
    scope = f"[{claim_scope(claim, results)}]" if claim.covers else ""
    certified = f"({words})" if (words := certified_text(results)) else ""
    return [claim.id, claim_status(claim, results), " ".join(filter(None, [claim.says, scope, certified]))]


def _correction(claim: Claim, result: ResultData) -> list[str]:
    found = f"{result.setting}: {result.reason or result.verdict}."
    if result.witness:
        found += f" On {write_profile(result.witness.profile, ', ')}, {result.witness.explanation}."
    return [f"{claim.id}: {claim.status}", *indented([found, f"Mended: {claim.mended}"])]
