"""Runs jobs on local workers or a cluster, and lets one question use all the workers under one deadline."""

import time
from collections.abc import Callable, Generator, Sequence
from contextlib import closing
from typing import Protocol, runtime_checkable

from ..model.finding import Finding, Verdict
from ..workers.options import RunOptions
from ..workers.pool import FinishedStep, Job, Limits, LostStep, run_jobs
from .jobs import ProofJob
from .requests import Request

LONGEST_WAIT = 1e8  # seconds; timers cannot be set to infinity


def run_on_workers(
    jobs: Sequence[Job], options: RunOptions, timeout: float, wanted: Callable[[], bool] = lambda: True
) -> Generator[FinishedStep, None, None]:
    """Yield the steps of the jobs as they finish, for as long as `wanted` returns true."""
    limits = Limits(options.jobs, timeout, options.memory)
    if not options.scheduler:
        return run_jobs(jobs, limits, wanted=wanted)
    from ..workers.cluster import run_on_cluster

    return run_on_cluster(jobs, limits, options.scheduler, wanted)


def run_with_progress(
    jobs: Sequence[Job], options: RunOptions, timeout: float, activity: str
) -> Generator[FinishedStep, None, None]:
    """Yield the steps of the jobs as they finish, and report the progress."""
    total = sum(job.steps for job in jobs)
    if not jobs:
        return
    with closing(run_on_workers(jobs, options, timeout)) as steps:
        for done, step in enumerate(steps, 1):
            yield step
            if options.progress:
                options.progress(activity, done, total)


def as_finding(value: Finding | LostStep) -> Finding:
    """Return a step's finding. A step that was lost is an `error` if its worker crashed, and otherwise `unknown`."""
    if isinstance(value, LostStep):
        return Finding(Verdict.ERROR if value.crashed else Verdict.UNKNOWN, value.reason)
    return value


class ParallelRunner:
    """The workers that answer the parts of one question, such as a search, under one deadline."""

    def __init__(self, options: RunOptions) -> None:
        self._options = options
        self._start = time.monotonic()
        self.seconds = min(options.timeout, LONGEST_WAIT)  # the time for the whole question
        self.activity = "searching"  # what the progress line says
        self.size = options.jobs  # the number of workers
        if options.scheduler:
            from ..workers.cluster import cluster_size

            self.size = cluster_size(options.scheduler)

    @property
    def elapsed(self) -> float:
        return time.monotonic() - self._start

    @property
    def remaining(self) -> float:
        return self.seconds - self.elapsed

    def _report_progress(self) -> bool:
        """Update the progress line, and return whether to go on waiting. A worker has a second's grace to answer."""
        if self._options.progress:
            self._options.progress(self.activity, int(min(self.elapsed, self.seconds)), max(1, int(self.seconds)))
        return self.remaining > -1

    def answers(self, requests: Sequence[Request], seconds: float) -> Generator[tuple[Request, Finding], None, None]:
        """Yield each request with its finding, as they finish. Each gets `seconds`; closing this stops the rest."""
        options, seconds = self._options, max(0.1, min(seconds, self.remaining))
        keep_queries = options.keep_queries or options.recheck
        jobs = [ProofJob((each,), seconds, keep_queries, stop_early=False) for each in requests]
        with closing(run_on_workers(jobs, options, seconds, self._report_progress)) as steps:
            yield from ((requests[step.job], as_finding(step.value)) for step in steps)


@runtime_checkable
class AnswerableInParallel(Protocol):
    """A question that is answered by sharing out smaller ones among the workers."""

    def answer_in_parallel(self, request: Request, runner: ParallelRunner) -> Generator[Finding, None, None]:
        """Yield the best finding so far, whenever it improves. The last one is the answer."""
        ...
