"""Workers for one question that is split into many, all under one deadline."""

import time
from collections.abc import Callable, Generator, Sequence
from contextlib import closing
from typing import Protocol, runtime_checkable

from ..model.finding import Finding, Verdict
from ..workers.options import RunOptions
from ..workers.pool import Job, Limits, LostStep, Step, run_jobs
from .jobs import ProofJob
from .requests import Request

LONGEST_WAIT = 1e8  # timers cannot be set to infinity


def spread(
    jobs: Sequence[Job], options: RunOptions, timeout: float, wanted: Callable[[], bool] = lambda: True
) -> Generator[Step, None, None]:
    limits = Limits(options.jobs, timeout, options.memory)
    if not options.scheduler:
        return run_jobs(jobs, limits, wanted=wanted)
    from ..workers.cluster import run_on_cluster

    return run_on_cluster(jobs, limits, options.scheduler, wanted)


def as_finding(value: Finding | LostStep) -> Finding:
    return (
        Finding(Verdict.ERROR if value.crashed else Verdict.UNKNOWN, value.reason)
        if isinstance(value, LostStep)
        else value
    )


class ParallelRunner:
    """`activity` is what the progress line says."""

    def __init__(self, options: RunOptions) -> None:
        self._options, self._start, self.seconds = options, time.monotonic(), min(options.timeout, LONGEST_WAIT)
        self.activity, self.size = "searching", options.jobs
        if options.scheduler:
            from ..workers.cluster import cluster_size

            self.size = cluster_size(options.scheduler)

    @property
    def elapsed(self) -> float:
        return time.monotonic() - self._start

    @property
    def remaining(self) -> float:
        return self.seconds - self.elapsed

    def _goes_on(self) -> bool:
        if self._options.progress:
            self._options.progress(self.activity, int(min(self.elapsed, self.seconds)), max(1, int(self.seconds)))
        return self.remaining > -1

    def answers(self, requests: Sequence[Request], seconds: float) -> Generator[tuple[Request, Finding], None, None]:
        """As they finish, each in a worker of its own. Closing this stops the rest."""
        options, seconds = self._options, max(0.1, min(seconds, self.remaining))
        jobs = [ProofJob((each,), seconds, options.keep_queries or options.recheck, False) for each in requests]
        with closing(spread(jobs, options, seconds, self._goes_on)) as steps:
            yield from ((requests[step.job], as_finding(step.value)) for step in steps)


@runtime_checkable
class AnswerableInParallel(Protocol):
    """A question that is answered by sharing out smaller ones among the workers."""

    def answer_in_parallel(self, request: Request, runner: ParallelRunner) -> Generator[Finding, None, None]:
        """Yield the best finding so far, whenever it improves. The last one is the answer."""
        ...
