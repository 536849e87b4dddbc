"""From requests to findings, in the order asked, however the work is spread."""

from collections.abc import Generator, Mapping, Sequence
from contextlib import closing
from dataclasses import dataclass, replace
from itertools import chain

from ..model.finding import Finding, Verdict
from ..sizes.every_m import EveryMFamily
from ..sizes.family import Family
from ..workers.options import RunOptions
from ..workers.pool import Job, LostStep, Step
from .jobs import ProofJob, RecheckJob
from .parallel_runner import LONGEST_WAIT, AnswerableInParallel, ParallelRunner, as_finding, spread
from .remarks import Remarks
from .requests import Request

_SETTINGS_PER_JOB = 8
_QUERIES_PER_JOB = 100


@dataclass(frozen=True)
class Answer:
    """With no finding, it was passed over. It is not `complete` while a search or a recheck goes on."""

    finding: Finding | None
    seconds: float
    complete: bool = True


def execute(requests: Sequence[Request], options: RunOptions, answers: dict[int, Answer], stop_early: bool) -> None:
    """Fills `answers` by position as results arrive, so that an interrupted caller keeps those that finished."""
    parallel = [position for position, request in enumerate(requests) if request.question.runs_in_parallel]
    batches = _batches({position: each for position, each in enumerate(requests) if not each.question.runs_in_parallel})
    timeout, keep = min(options.timeout, LONGEST_WAIT), options.keep_queries or options.recheck
    jobs = [ProofJob(tuple(requests[i] for i in batch), timeout, keep, stop_early) for batch in batches]

    remarks = Remarks()

    def answer(position: int, finding: Finding | None, seconds: float) -> Answer:
        finding = None if finding is None else remarks.added(finding, requests[position])
        return Answer(finding, seconds, not (options.recheck and finding is not None and finding.queries))

    with closing(_run(jobs, options, timeout, "proving")) as steps:
        for step in steps:
            position = batches[step.job][step.index]
            answers[position] = answer(position, as_finding(step.value), step.seconds)
    for position in parallel:
        runner = ParallelRunner(options)
        question = requests[position].question
        assert isinstance(question, AnswerableInParallel)
        with closing(question.answer_in_parallel(requests[position], runner)) as findings:
            for finding in findings:
                answers[position] = Answer(finding, runner.elapsed, complete=False)
        answers[position] = answer(position, answers[position].finding, runner.elapsed)
    if options.recheck:
        _recheck(answers, options, timeout)


def _batches(requests: Mapping[int, Request]) -> list[list[int]]:
    """Positions that share a worker. They do not depend on the number of workers, so neither do the witnesses."""
    groups: dict[object, dict[object, list[int]]] = {}
    for position, request in requests.items():
        same_sources = groups.setdefault((request.sources_key(), type(request.scope)), {})
        same_sources.setdefault(request.scope_key(), []).append(position)
    batches, total = [], sum(map(len, groups.values()))
    for same_sources in groups.values():
        scopes = list(same_sources.values())
        # Starting a worker costs as much as a small setting does, so among many settings they go in short runs.
        count = len(scopes) if isinstance(requests[scopes[0][0]].scope, Family | EveryMFamily) else total
        length = max(1, min(_SETTINGS_PER_JOB, count // _SETTINGS_PER_JOB))
        batches += [list(chain(*scopes[start : start + length])) for start in range(0, len(scopes), length)]
    # All-size proofs take longest, so they go first and the small jobs fill in around them.
    return sorted(batches, key=lambda batch: not isinstance(requests[batch[0]].scope, Family | EveryMFamily))


def _run(jobs: Sequence[Job], options: RunOptions, timeout: float, activity: str) -> Generator[Step, None, None]:
    total = sum(job.steps for job in jobs)
    if not jobs:
        return
    with closing(spread(jobs, options, timeout)) as steps:
        for done, step in enumerate(steps, 1):
            yield step
            if options.progress:
                options.progress(activity, done, total)


def _recheck(answers: dict[int, Answer], options: RunOptions, timeout: float) -> None:
    """cvc5 decides every query again. Where it contradicts z3, the verdict becomes an error."""
    findings = {position: each.finding for position, each in sorted(answers.items()) if each.finding is not None}
    texts = list(dict.fromkeys(query.text for finding in findings.values() for query in finding.queries))
    size = min(_QUERIES_PER_JOB, 1 + len(texts) // options.jobs)
    jobs = [RecheckJob(tuple(texts[start : start + size]), timeout) for start in range(0, len(texts), size)]
    with closing(_run(jobs, options, timeout, "rechecking")) as steps:
        opinions = {jobs[step.job].texts[step.index]: step.value for step in steps}
    for position, finding in findings.items():
        answers[position] = Answer(with_second_opinions(finding, opinions), answers[position].seconds)


def with_second_opinions(finding: Finding, opinions: dict[str, str | LostStep]) -> Finding:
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
