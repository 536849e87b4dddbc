"""From keyword arguments to requests, and from their answers to results."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import fields, replace
from functools import wraps
from itertools import count
from typing import Any, ParamSpec, TypedDict

from ..audit.claim import UNFINISHED, Claim
from ..model.errors import InputError, unknown_name
from ..model.finding import Finding, Verdict
from ..model.setting import Setting
from ..questions.requests import Request
from ..questions.scheduling import Answer, execute
from ..workers.options import Progress, RunOptions
from .results import Interrupted, Result, Results, input_error

Parameters = ParamSpec("Parameters")
Size = int | str | Sequence[int] | None
Rows = Sequence[tuple[Claim | None, Request | None]]
SettingLike = Setting | Mapping[str, Any] | None


class RunKeywords(TypedDict, total=False):
    timeout: float | None
    jobs: int | None
    memory: int | None
    scheduler: str | None
    recheck: bool
    keep_queries: bool
    progress: Progress | None


class Keywords(RunKeywords, total=False):
    n: Size
    m: Size
    k: Size
    capacities: str | Sequence[Size] | None
    domain: str | Sequence[Any] | None
    sites: str | Sequence[Any] | None
    where: str | None
    preference: str | Callable[..., Any] | None
    objective: str | Callable[..., Any] | None
    additive: bool
    every: str | Sequence[str] | Mapping[str, int | None] | None
    given: str | Callable[..., Any] | None


def errors_as_results(command: Callable[Parameters, Results]) -> Callable[Parameters, Results]:
    @wraps(command)
    def guarded(*arguments: Parameters.args, **keywords: Parameters.kwargs) -> Results:
        try:
            return command(*arguments, **keywords)
        except InputError as error:
            return input_error(error)

    return guarded


def read_options(keywords: Mapping[str, Any], also: Sequence[str] = ()) -> RunOptions:
    for key in keywords.keys() - {*RunKeywords.__annotations__, *also}:
        raise InputError(unknown_name("argument", key, [*RunKeywords.__annotations__, *also]))
    return RunOptions(**{key: value for key, value in keywords.items() if key not in also and value is not None})


def run_requests(requests: Sequence[Request], options: RunOptions, stop_early: bool = False) -> Results:
    return _run([(None, request) for request in requests], options, stop_early)


def run_claims(claims: Sequence[Claim], options: RunOptions, audit_of: str = "") -> Results:
    return _run(
        [(claim, request) for claim in claims for request in claim.requests or [None]], options, False, audit_of
    )


def _run(rows: Rows, options: RunOptions, stop_early: bool, audit_of: str = "") -> Results:
    answers: dict[int, Answer] = {}
    try:
        execute([request for _, request in rows if request], options, answers, stop_early)
    except KeyboardInterrupt:
        raise Interrupted(_collect(rows, answers, audit_of, interrupted=True)) from None
    return _collect(rows, answers, audit_of, interrupted=False)


def _collect(rows: Rows, answers: Mapping[int, Answer], audit_of: str, interrupted: bool) -> Results:
    positions = count()
    answered = [(claim, request, answers.get(next(positions)) if request else None) for claim, request in rows]
    waiting = [(claim, request, each) for claim, request, each in answered if request and not (each and each.complete)]
    marked = {claim: replace(claim, status=UNFINISHED) for claim, _, _ in waiting if claim}
    found, reported = Results(audit_of=audit_of, interrupted=interrupted), set()
    for claim, request, answer in answered:
        claim = marked.get(claim, claim) if claim else None
        if request is None:
            found.append(Result(verdict=Verdict.ERROR, reason=claim.problem if claim else "", claimed=claim))
            continue
        # A function that cannot be loaded is reported once, not once for each setting.
        if answer and (finding := answer.finding) is not None and (claim, finding.reason) not in reported:
            found.append(_result(finding, answer.seconds, request, claim))
            reported |= {(claim, finding.reason)} if finding.unloadable else set()
        if not (answer and answer.complete):
            stage = "rechecked" if answer and not request.question.runs_in_parallel else "decided"
            stop = Finding(
                Verdict.UNKNOWN,
                f"interrupted before it was {stage}",
            )
            found.unfinished.append(_result(stop, 0.0, request, claim))
    return found


def _result(finding: Finding, seconds: float, request: Request, claim: Claim | None) -> Result:
    values = {each.name: getattr(finding, each.name) for each in fields(Finding)}
    values["setting"] = finding.setting or request.scope
    if finding.outcome:
        values["outcome"] = replace(finding.outcome, profile=request.question.profile or ())
    if claim and finding.unloadable:
        values["reason"] = f"{claim.place}: {finding.reason}"
    return Result(**values, request=request, claimed=claim, seconds=seconds)
