"""A process for each job, so that no job can hang, crash or pollute another.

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
    @property
    def steps(self) -> int: ...

    def functions(self) -> list[object]:
        """The user's callables inside the job."""

    def portable(self) -> Callable[[], AbstractContextManager["Job"]]:
        """Something to pickle, which gives this job on a machine that has none of the user's files."""

    def preload(self) -> None:
        """Import what `run` needs."""

    def run(self, first_step: int) -> Iterator[Any]:
        """A value for each step from `first_step` on; it may stop early."""


@dataclass(frozen=True)
class LostStep:
    """In place of a step's value. `crashed` is false where the step passed a limit."""

    reason: str
    crashed: bool = False


@dataclass(frozen=True)
class Limits:
    workers: int
    seconds: float
    megabytes: int


@dataclass(frozen=True)
class Step:
    job: int
    index: int
    value: Any
    seconds: float


def _kill_group(process_id: int) -> None:
    with suppress(OSError, AttributeError):
        os.killpg(process_id, signal.SIGKILL)


def _follow_parent() -> None:
    if parent := multiprocessing.parent_process():
        parent.join()
        _kill_group(os.getpid())
        os._exit(1)


def _leave_observers() -> None:
    """A fork inherits the caller's profiler, debugger and coverage tool."""
    for stop in (sys.setprofile, sys.settrace, threading.setprofile, threading.settrace):
        stop(None)
    if monitoring := getattr(sys, "monitoring", None):
        for tool in filter(monitoring.get_tool, range(6)):
            monitoring.set_events(tool, 0)
    gc.callbacks.clear()


def _serve(job: Job | Callable[[], Job], first_step: int, pipe: Connection) -> None:
    _leave_observers()
    if hasattr(os, "setsid"):
        os.setsid()  # a group of its own, so that whatever the user's code starts is killed with it
    threading.Thread(target=_follow_parent, daemon=True).start()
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
    """A fork would inherit the scheduler of a caller who has used HiGHS, but not its threads, and could neither use
    nor reset it. The scheduler belongs to this thread, and HiGHS starts another when the caller next needs one."""
    if highs := getattr(sys.modules.get("highspy"), "Highs", None):
        highs.resetGlobalScheduler(True)


def _prepared(job: Job, fork: bool) -> Job | Callable[[], Job]:
    if fork:
        _stop_highs_threads()
        job.preload()
        import psutil  # noqa: F401  # while no other thread can fork in the middle of importing it

        return job
    from .packing import pack, unpack

    return partial(unpack, pack(job, job.functions()))


class _Worker:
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
        """A step's value in a tuple, `_DONE`, or None if there is no news."""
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
        """Memory that the worker does not share with its parent."""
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


def lost_steps(job: Job, index: int, cause: str, first: int = 0) -> list[Step]:
    return [Step(index, step, LostStep(cause, crashed=True), 0.0) for step in range(first, job.steps)]


def run_jobs(
    jobs: Sequence[Job], limits: Limits, fork: bool | None = None, wanted: Callable[[], bool] = lambda: True
) -> Generator[Step, None, None]:
    """Steps as they finish, for as long as they are `wanted`. However the caller stops, no worker is left behind."""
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
                    yield Step(worker.index, worker.step, message[0], worker.restart_clock())
                    worker.step += 1
                more = message != _DONE and worker.step < jobs[worker.index].steps
                if not more or isinstance(message[0], LostStep):
                    workers.remove(worker)
                    worker.stop()
                    waiting.extendleft([(worker.index, worker.step)] if more else [])
    finally:
        for worker in workers:
            worker.stop()
