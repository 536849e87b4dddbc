"""Runs requests or claims, and turns their answers into results."""

from collections.abc import Mapping, Sequence
from dataclasses import fields, replace
from typing import Any, NamedTuple

from ..audit.claim import UNFINISHED, Claim
from ..model.finding import Finding, Verdict
from ..questions.requests import Request
from ..questions.scheduling import Answer, execute
from ..workers.options import RunOptions
from .keywords import RUN_KEYWORDS
from .results import Interrupted, Result, Results


class _Row(NamedTuple):
    """One result to come: a request, the claim that it belongs to if any, and its answer once there is one.

    A claim that could not be read has one row, with no request.
    """

    claim: Claim | None
    request: Request | None
    answer: Answer | None = None

    @property
    def is_unfinished(self) -> bool:
        return self.request is not None and (self.answer is None or not self.answer.complete)


def read_options(keywords: Mapping[str, Any]) -> RunOptions:
    """Return the options for running. A keyword that is missing or None keeps its default."""
    return RunOptions(**{name: keywords[name] for name in RUN_KEYWORDS if keywords.get(name) is not None})


def run_requests(requests: Sequence[Request], options: RunOptions) -> Results:
    """Answer the requests. Those that could only repeat an earlier failure in their setting get no result."""
    return _run([_Row(None, request) for request in requests], options, stop_early=True, audit_of="")


def run_claims(claims: Sequence[Claim], options: RunOptions, audit_of: str = "") -> Results:
    """Answer every request of the claims. `audit_of` cites the paper, if the claims are the audit of one."""
    rows = [_Row(claim, request) for claim in claims for request in claim.requests or [None]]
    return _run(rows, options, stop_early=False, audit_of=audit_of)


def _run(rows: Sequence[_Row], options: RunOptions, stop_early: bool, audit_of: str) -> Results:
    answers: dict[int, Answer] = {}
    try:
        execute([row.request for row in rows if row.request], options, answers, stop_early)
    except KeyboardInterrupt:
        raise Interrupted(_collect(_with_answers(rows, answers), audit_of, interrupted=True)) from None
    return _collect(_with_answers(rows, answers), audit_of, interrupted=False)


def _with_answers(rows: Sequence[_Row], answers: Mapping[int, Answer]) -> list[_Row]:
    """Return the rows with their answers, which are numbered among the rows that have a request."""
    answered = list(rows)
    asked = [index for index, row in enumerate(rows) if row.request]
    for position, answer in answers.items():
        answered[asked[position]] = rows[asked[position]]._replace(answer=answer)
    return answered


def _collect(rows: Sequence[_Row], audit_of: str, interrupted: bool) -> Results:
    """Return the results of the rows. What is not finished is listed in `unfinished`, so that it cannot pass."""
    unfinished_claims = {
        row.claim: replace(row.claim, status=UNFINISHED) for row in rows if row.claim and row.is_unfinished
    }
    results = Results(audit_of=audit_of, interrupted=interrupted)
    load_errors: set[tuple[Claim | None, str]] = set()
    for row in rows:
        claim = unfinished_claims.get(row.claim, row.claim) if row.claim else None
        request, answer = row.request, row.answer
        if request is None:
            results.append(Result(verdict=Verdict.ERROR, reason=claim.problem if claim else "", claimed=claim))
            continue
        # A function that cannot be loaded is reported once, not once for each setting.
        if answer and answer.finding is not None and (claim, answer.finding.reason) not in load_errors:
            results.append(_result(answer.finding, answer.seconds, request, claim))
            if answer.finding.unloadable:
                load_errors.add((claim, answer.finding.reason))
        if row.is_unfinished:
            stage = "rechecked" if answer and not request.question.runs_in_parallel else "decided"
            stopped = Finding(Verdict.UNKNOWN, f"interrupted before it was {stage}")
            results.unfinished.append(_result(stopped, 0.0, request, claim))
    return results


def _result(finding: Finding, seconds: float, request: Request, claim: Claim | None) -> Result:
    """Return the finding together with what was asked."""
    values = {each.name: getattr(finding, each.name) for each in fields(Finding)}
    values["setting"] = finding.setting or request.scope
    if finding.outcome:
        values["outcome"] = replace(finding.outcome, profile=request.question.profile or ())
    if claim and finding.unloadable:
        values["reason"] = f"{claim.place}: {finding.reason}"
    return Result(**values, request=request, claimed=claim, seconds=seconds)
