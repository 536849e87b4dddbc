"""Runs requests or claims, and turns their answers into results."""

from collections.abc import Callable, Mapping, Sequence
from contextlib import closing
from dataclasses import fields, replace
from typing import Any, NamedTuple

from ..audit.claim import UNFINISHED, Claim
from ..model.certification import Certification
from ..model.finding import Finding, Verdict
from ..questions.certifying.wishes import EvidenceWanted
from ..questions.requests import Request
from ..questions.scheduling import Answer, execute
from ..workers.options import RunOptions
from .evidence import require_possible
from .keywords import RUN_KEYWORDS
from .results import Interrupted, Result, Results

_NOT_CHOSEN = "the whole audit leaves this to --thorough, or to a run that names the claim"


class _Row(NamedTuple):
    """One result to come: a request, the claim that it belongs to if any, and its answer once there is one.

    A claim that could not be read has one row, with no request.
    """

    claim: Claim | None
    request: Request | None
    wanted: EvidenceWanted  # by the call
    is_chosen: bool = True  # false where the call's wish for certificates passes this row by
    answer: Answer | None = None

    @property
    def wishes(self) -> list[EvidenceWanted]:
        """What the call and the claim each ask for this row."""
        return ([self.wanted] if self.is_chosen else []) + ([self.claim.evidence] if self.claim else [])

    @property
    def is_unfinished(self) -> bool:
        return self.request is not None and (self.answer is None or not self.answer.complete)


def read_options(keywords: Mapping[str, Any]) -> RunOptions:
    """Return the options for running. A keyword that is missing or None keeps its default."""
    return RunOptions(**{name: keywords[name] for name in RUN_KEYWORDS if keywords.get(name) is not None})


def run_requests(requests: Sequence[Request], options: RunOptions, wanted: EvidenceWanted) -> Results:
    """Answer the requests. Those that could only repeat an earlier failure in their setting get no result."""
    return _run([_Row(None, request, wanted) for request in requests], options, stop_early=True, audit_of="")


def run_claims(
    claims: Sequence[Claim],
    options: RunOptions,
    wanted: EvidenceWanted,
    audit_of: str = "",
    is_chosen: Callable[[Claim, int], bool] = lambda _claim, _index: True,
) -> Results:
    """Answer every request of the claims. `audit_of` cites the paper, if the claims are the audit of one.

    `is_chosen` says whether a claim's request of some index gets the certificate that the call asks for.
    """
    for own in dict.fromkeys(claim.evidence for claim in claims):
        require_possible(own, by_a_claim=True)
    rows = [
        _Row(claim, request, wanted, is_chosen(claim, index))
        for claim in claims
        for index, request in enumerate(claim.requests or [None])
    ]
    return _run(rows, options, stop_early=False, audit_of=audit_of)


def _run(rows: Sequence[_Row], options: RunOptions, stop_early: bool, audit_of: str) -> Results:
    answers: dict[int, Answer] = {}
    try:
        execute([row.request for row in rows if row.request], options, answers, stop_early)
        _certify([row for row in rows if row.request], options, answers)
    except KeyboardInterrupt:
        raise Interrupted(_collect(_with_answers(rows, answers), audit_of, interrupted=True)) from None
    return _collect(_with_answers(rows, answers), audit_of, interrupted=False)


def _certify(rows: Sequence[_Row], options: RunOptions, answers: dict[int, Answer]) -> None:
    """Add to the answers the certificates that are asked for. Each is incomplete until it has its own."""
    if not any(each.needs_files for row in rows for each in (row.wanted, *row.wishes)):
        return
    from ..questions.certifying.scheduling import PendingCertificate, certify

    orders = {}
    for position, row in enumerate(rows):
        answer = answers.get(position)
        if answer is None or answer.finding is None or row.request is None:
            continue
        if any(each.needs_files for each in row.wishes):
            orders[position] = PendingCertificate(row.request, answer.finding, any(each.certify for each in row.wishes))
            meanwhile = Certification(reason="the run was interrupted", checked=orders[position].check)
        elif row.wanted.needs_files:
            meanwhile = Certification(reason=_NOT_CHOSEN, checked=row.wanted.certify)
        else:
            continue
        finding = replace(answer.finding, certification=meanwhile)
        answers[position] = Answer(finding, answer.seconds, complete=position not in orders)
    with closing(certify(orders, options)) as findings:
        for position, finding in findings:
            answers[position] = Answer(finding, answers[position].seconds)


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
            stopped = Finding(Verdict.UNKNOWN, f"interrupted before it was {_next_stage(request, answer)}")
            results.unfinished.append(_result(stopped, 0.0, request, claim))
    return results


def _next_stage(request: Request, answer: Answer | None) -> str:
    if answer and answer.finding is not None and answer.finding.certification:
        return "certified"
    return "rechecked" if answer and not request.question.runs_in_parallel else "decided"


def _result(finding: Finding, seconds: float, request: Request, claim: Claim | None) -> Result:
    """Return the finding together with what was asked."""
    values = {each.name: getattr(finding, each.name) for each in fields(Finding)}
    values["setting"] = finding.setting or request.scope
    if finding.outcome:
        values["outcome"] = replace(finding.outcome, profile=request.question.profile or ())
    if claim and finding.unloadable:
        values["reason"] = f"{claim.place}: {finding.reason}"
    return Result(**values, request=request, claimed=claim, seconds=seconds)
