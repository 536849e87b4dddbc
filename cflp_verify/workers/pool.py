"""Running each job in a process of its own, so that no job can hang, crash or pollute another.

Library pools keep their workers between jobs and time a job as a whole. Here a job is a sequence of steps that share
their work, each with a deadline of its own, and it resumes in a new process after a step that had to be killed.
"""

import gc
import multiprocessing
import os
import signal
import sys
import threading
import time
import warnings
from collections import deque
from collections.abc import Callable, Generator, Iterator, Sequence
from contextlib import AbstractContextManager, suppress
from dataclasses import dataclass
from functools import partial
from multiprocessing.connection import Connection, wait
from typing import Any, Protocol

from ..model.errors import InputError, describe_surprise

_GRACE_SECONDS = 0.75  # for a step to notice its own deadline, and say where it was
_START_SECONDS = 30.0  # for a fresh interpreter to import what it needs
_POLL_SECONDS = 0.1
_READY, _DONE = "ready", "done"
# Held while a worker starts or is waited for. A fork must not copy another thread's half-done import or open pipe,
# and multiprocessing polls every thread's children.
_processes = threading.RLock()


class Job(Protocol):
    """A piece of work for one process: a sequence of steps, each of which gives one value."""

    @property
    def steps(self) -> int: ...

    def functions(self) -> list[object]:
        """Return the user's callables inside the job."""

    def portable(self) -> Callable[[], AbstractContextManager["Job"]]:
        """Return something to pickle, which gives this job on a machine that has none of the user's files."""

    def preload(self) -> None:
        """Import what `run` needs."""

    def run(self, first_step: int) -> Iterator[Any]:
        """Yield a value for each step from `first_step` on. It may stop early."""


@dataclass(frozen=True)
class LostStep:
    """The value of a step that did not finish. `crashed` is false where the step passed a limit."""

    reason: str
    crashed: bool = False


@dataclass(frozen=True)
class Limits:
    """The number of processes that may run at once, the seconds for each step, and the memory for each process."""

    workers: int
    seconds: float
    megabytes: int


@dataclass(frozen=True)
class FinishedStep:
    """One finished step: the index of its job, its own index in that job, its value and its duration."""

    job: int
    index: int
    value: Any
    seconds: float


def _kill_group(process_id: int) -> None:
    with suppress(OSError, AttributeError):
        os.killpg(process_id, signal.SIGKILL)


def _exit_with_parent() -> None:
    """Wait until the parent process ends, and then end this one and all that it started."""
    if parent := multiprocessing.parent_process():
        parent.join()
        _kill_group(os.getpid())
        os._exit(1)


def _detach_observers() -> None:
    """Turn off the profiler, the debugger and the coverage tool that a fork inherits from its caller."""
    for stop in (sys.setprofile, sys.settrace, threading.setprofile, threading.settrace):
        stop(None)
    if monitoring := getattr(sys, "monitoring", None):
        for tool in filter(monitoring.get_tool, range(6)):
            monitoring.set_events(tool, 0)
    gc.callbacks.clear()


def _serve(job: Job | Callable[[], Job], first_step: int, pipe: Connection) -> None:
    """Run a job in its worker process, and send each step's value down the pipe. This never returns."""
    _detach_observers()
    if hasattr(os, "setsid"):
        os.setsid()  # a group of its own, so that whatever the user's code starts is killed with it
    threading.Thread(target=_exit_with_parent, daemon=True).start()
    nowhere = os.open(os.devnull, os.O_RDWR)
    for descriptor in (0, 1, 2):
        os.dup2(nowhere, descriptor)
    sys.stdout = sys.stderr = os.fdopen(nowhere, "w", encoding="utf-8")
    sys.dont_write_bytecode = True
    sys.setrecursionlimit(10_000)
    sys.set_int_max_str_digits(0)
    gc.freeze()  # scanning the parent's objects would copy every page that holds one
    gc.set_threshold(50_000)
    try:
        job = job() if callable(job) else job
        job.preload()
        pipe.send(_READY)
        for value in job.run(first_step):
            pipe.send((value,))
        pipe.send(_DONE)
    except BaseException as error:
        pipe.send((LostStep(f"the worker stopped on an {describe_surprise(error)}", crashed=True),))
    os._exit(0)


def _stop_highs_threads() -> None:
    """Stop the threads of the LP solver HiGHS before a fork, if the caller has used it.

    A fork would inherit its scheduler but not its threads, and could neither use nor reset it. The scheduler belongs to
    this thread, and HiGHS starts another when the caller next needs one.
    """
    if highs := getattr(sys.modules.get("highspy"), "Highs", None):
        highs.resetGlobalScheduler(True)


def _prepared(job: Job, fork: bool) -> Job | Callable[[], Job]:
    """Return what the new process gets: the job itself for a fork, and else a function that unpacks it."""
    if fork:
        _stop_highs_threads()
        job.preload()
        import psutil  # noqa: F401  # while no other thread can fork in the middle of importing it

        return job
    from .packing import pack, unpack

    return partial(unpack, pack(job, job.functions()))


class _Worker:
    """The parent's handle on one worker process, which watches the process's time and memory."""

    def __init__(self, job: Job, index: int, step: int, limits: Limits, fork: bool) -> None:
        self.index, self.step, self._limits = index, step, limits
        context: Any = multiprocessing.get_context("fork" if fork else "spawn")
        with _processes:
            payload = _prepared(job, fork)
            self.pipe, sending = context.Pipe(duplex=False)
            self._process = context.Process(target=_serve, args=(payload, step, sending), daemon=True)
            # Dask and other pools run in daemon processes, which may not have children. Ours die with their parent.
            caller = multiprocessing.current_process()
            was_daemon, caller.daemon = caller.daemon, False
            with warnings.catch_warnings(action="ignore", category=DeprecationWarning):  # about forking beside threads
                self._process.start()
            caller.daemon = was_daemon
            sending.close()
        self._started = self._measured = time.monotonic()
        self._allowance = limits.seconds + _START_SECONDS

    def poll(self) -> Any:
        """Return a step's value in a tuple, or `_DONE`, or None if there is no news."""
        if self.pipe.poll():
            try:
                message = self.pipe.recv()
            except (EOFError, OSError):
                return self._crash()
            if message != _READY:
                return message
            self.restart_clock()
        elif self._exit_code(0) is not None:
            return None if self.pipe.poll() else self._crash()
        if time.monotonic() > self._started + self._allowance:
            return (LostStep(f"time ran out, and the worker was stopped (the time-out is {self._limits.seconds:g} s)"),)
        if time.monotonic() > self._measured + 2 * _POLL_SECONDS and self._megabytes() > self._limits.megabytes:
            return (LostStep(f"the worker passed the memory cap of {self._limits.megabytes} MB (see --memory)"),)
        return None

    def restart_clock(self) -> float:
        """Start timing the next step, and return the seconds that the last one took."""
        before, self._started = self._started, time.monotonic()
        self._allowance = self._limits.seconds + _GRACE_SECONDS
        return self._started - before

    def _exit_code(self, seconds: float) -> int | None:
        with _processes:
            self._process.join(seconds)
            code: int | None = self._process.exitcode
            return code

    def _crash(self) -> tuple[LostStep]:
        code = self._exit_code(1)
        how = f"signal {-code}" if code and code < 0 else f"exit code {code}"
        return (LostStep(f"the worker process crashed ({how})", crashed=True),)

    def _megabytes(self) -> float:
        """Return the worker's memory. Above the cap, only what it does not share with its parent is counted."""
        import psutil

        self._measured = time.monotonic()
        with suppress(psutil.Error):
            process = psutil.Process(self._process.pid)
            if (resident := process.memory_info().rss / 2**20) > self._limits.megabytes:
                return float(process.memory_full_info().uss / 2**20)
            return float(resident)
        return 0.0

    def stop(self) -> None:
        _kill_group(self._process.pid)
        with _processes:
            self._process.kill()
            self._process.join()
            self._process.close()
            self.pipe.close()


def lost_steps(job: Job, index: int, cause: str, first: int = 0) -> list[FinishedStep]:
    """Return a lost step, with this cause, for each of the job's steps from `first` on."""
    return [FinishedStep(index, step, LostStep(cause, crashed=True), 0.0) for step in range(first, job.steps)]


def run_jobs(
    jobs: Sequence[Job], limits: Limits, fork: bool | None = None, wanted: Callable[[], bool] = lambda: True
) -> Generator[FinishedStep, None, None]:
    """Yield steps as they finish, for as long as they are `wanted`. However the caller stops, no worker is left."""
    fork = sys.platform == "linux" if fork is None else fork
    waiting = deque((index, 0) for index in range(len(jobs)))
    workers: list[_Worker] = []
    try:
        while (waiting or workers) and wanted():
            while waiting and len(workers) < limits.workers:
                index, step = waiting.popleft()
                try:
                    workers.append(_Worker(jobs[index], index, step, limits, fork))
                except (InputError, OSError) as error:
                    yield from lost_steps(jobs[index], index, str(error), step)
            wait([worker.pipe for worker in workers], _POLL_SECONDS)
            for worker in list(workers):
                if (message := worker.poll()) is None:
                    continue
                if message != _DONE:
                    yield FinishedStep(worker.index, worker.step, message[0], worker.restart_clock())
                    worker.step += 1
                more = message != _DONE and worker.step < jobs[worker.index].steps
                if not more or isinstance(message[0], LostStep):
                    workers.remove(worker)
                    worker.stop()
                    if more:  # the job goes on in a new process, after the step that was lost
                        waiting.appendleft((worker.index, worker.step))
    finally:
        for worker in workers:
            worker.stop()
