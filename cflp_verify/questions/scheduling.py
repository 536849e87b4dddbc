"""Shares requests among the workers, collects their findings in the order asked, and has cvc5 recheck them."""

from collections.abc import Mapping, Sequence
from contextlib import closing
from dataclasses import dataclass, replace
from itertools import chain

from ..model.finding import Finding, Verdict
from ..sizes.every_m import EveryMFamily
from ..sizes.family import Family
from ..workers.options import RunOptions
from ..workers.pool import LostStep
from .jobs import ProofJob, RecheckJob
from .parallel_runner import LONGEST_WAIT, AnswerableInParallel, ParallelRunner, as_finding, run_with_progress
from .remarks import InputRemarks
from .requests import Request

_SETTINGS_PER_JOB = 8
_QUERIES_PER_JOB = 100


@dataclass(frozen=True)
class Answer:
    """The finding for one request, with the time that it took."""

    finding: Finding | None  # None if the request was skipped
    seconds: float
    complete: bool = True  # False while a search, a recheck or a certification goes on


def execute(requests: Sequence[Request], options: RunOptions, answers: dict[int, Answer], stop_early: bool) -> None:
    """Answer the requests. `answers` is filled by position as they arrive, so an interrupted caller keeps them."""
    single = {position: each for position, each in enumerate(requests) if not each.question.runs_in_parallel}
    batches = _batches(single)
    timeout, keep_queries = min(options.timeout, LONGEST_WAIT), options.keep_queries or options.recheck
    jobs = [ProofJob(tuple(requests[i] for i in batch), timeout, keep_queries, stop_early) for batch in batches]
    remarks = InputRemarks()

    def record(position: int, finding: Finding | None, seconds: float) -> None:
        if finding is not None:
            finding = remarks.added(finding, requests[position])
        awaits_recheck = options.recheck and finding is not None and bool(finding.queries)
        answers[position] = Answer(finding, seconds, complete=not awaits_recheck)

    with closing(run_with_progress(jobs, options, timeout, "proving")) as steps:
        for step in steps:
            record(batches[step.job][step.index], as_finding(step.value), step.seconds)
    for position, request in enumerate(requests):
        if position in single:
            continue
        assert isinstance(request.question, AnswerableInParallel)
        runner = ParallelRunner(options)
        with closing(request.question.answer_in_parallel(request, runner)) as findings:
            for finding in findings:
                answers[position] = Answer(finding, runner.elapsed, complete=False)
        record(position, answers[position].finding, runner.elapsed)
    if options.recheck:
        _recheck(answers, options, timeout)


def _batches(requests: Mapping[int, Request]) -> list[list[int]]:
    """Return the positions of the requests, in batches that each go to one worker.

    The batches do not depend on the number of workers, so neither do the witnesses.
    """
    groups: dict[object, dict[object, list[int]]] = {}  # by the sources, and then by the scope
    for position, request in requests.items():
        same_sources = groups.setdefault((request.sources_key(), type(request.scope)), {})
        same_sources.setdefault(request.scope_key(), []).append(position)

    def is_for_all_sizes(positions: list[int]) -> bool:
        return isinstance(requests[positions[0]].scope, Family | EveryMFamily)

    batches = []
    all_scopes = sum(map(len, groups.values()))
    for same_sources in groups.values():
        scopes = list(same_sources.values())
        # Starting a worker costs as much as a small setting does, so among many settings they go in short runs.
        count = len(scopes) if is_for_all_sizes(scopes[0]) else all_scopes
        length = max(1, min(_SETTINGS_PER_JOB, count // _SETTINGS_PER_JOB))
        batches += [list(chain(*scopes[start : start + length])) for start in range(0, len(scopes), length)]
    # Proofs for all sizes take longest, so they go first and the small jobs fill in around them.
    return sorted(batches, key=lambda batch: not is_for_all_sizes(batch))


def _recheck(answers: dict[int, Answer], options: RunOptions, timeout: float) -> None:
    """Have cvc5 decide every query of the answers again, and update each answer with its opinions."""
    findings = {position: each.finding for position, each in sorted(answers.items()) if each.finding is not None}
    texts = list(dict.fromkeys(query.text for finding in findings.values() for query in finding.queries))
    size = min(_QUERIES_PER_JOB, 1 + len(texts) // options.jobs)
    jobs = [RecheckJob(tuple(texts[start : start + size]), timeout) for start in range(0, len(texts), size)]
    with closing(run_with_progress(jobs, options, timeout, "rechecking")) as steps:
        opinions = {jobs[step.job].texts[step.index]: step.value for step in steps}
    for position, finding in findings.items():
        answers[position] = Answer(with_second_opinions(finding, opinions), answers[position].seconds)


def with_second_opinions(finding: Finding, opinions: dict[str, str | LostStep]) -> Finding:
    """Add cvc5's opinions to a finding. If cvc5 contradicts z3 or crashes, the verdict becomes `error`."""
    undecided, agreed = [], 0
    for query in finding.queries:
        opinion = opinions[query.text]
        if opinion == query.status:
            agreed += 1
        elif opinion == "unknown" or (isinstance(opinion, LostStep) and not opinion.crashed):
            undecided.append({"query": query.name, "asks": query.purpose})
        else:
            says = f"failed: {opinion.reason}" if isinstance(opinion, LostStep) else f"says {opinion}"
            reason = f"on query {query.name}, whether {query.purpose}, z3 says {query.status} but cvc5 {says}"
            finding = replace(finding, verdict=Verdict.ERROR, reason=reason, refused=False)
    report = {"queries": len(finding.queries), "agreed": agreed, "undecided": undecided}
    return replace(finding, details=finding.details | {"recheck": report})
