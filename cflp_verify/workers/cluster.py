"""Running jobs on an existing Dask cluster. Each still runs in a process of its own, under the same limits."""

import logging
import sys
import time
import warnings
from collections.abc import Callable, Generator, Iterator, Sequence
from contextlib import suppress
from dataclasses import replace
from typing import Any

import distributed

from ..model.errors import InputError
from ..version import VERSION
from .packing import pack, unpack
from .pool import FinishedStep, Job, Limits, lost_steps, run_jobs

_CONNECT_SECONDS = 10
_NO_WORKER_SECONDS = 30


def _run_packed_job(bundle: bytes, limits: Limits, version: str) -> list[FinishedStep]:
    """Run one packed job on a Dask worker, and return all its steps."""
    if version != VERSION:
        raise RuntimeError(f"a worker has cflp-verify {VERSION}, but the client has {version}")
    worker = distributed.get_worker()
    key = worker.get_current_task()

    def wanted() -> bool:
        """Return whether the task is still wanted. Dask only marks a cancelled task, and cannot stop it."""
        return key in worker.state.tasks and worker.state.tasks[key].state != "cancelled"

    with unpack(bundle)() as job:
        return list(run_jobs([job], limits, False, wanted))  # a Dask worker has threads, which do not survive a fork


def _connect(address: str) -> Any:
    logging.getLogger("distributed").setLevel(logging.CRITICAL)
    try:
        client: Any = distributed.Client
        with warnings.catch_warnings(action="ignore"):  # about versions, which are judged below
            return client(address, timeout=_CONNECT_SECONDS, set_as_default=False)
    except Exception as error:
        raise InputError(f"cannot reach a Dask scheduler at {address!r}: {error}") from None


def _require_same_python(client: Any) -> None:
    """Refuse a cluster with another version of Python, which the compiled code in a job would crash."""
    versions = client.get_versions()
    hosts = {"the scheduler": versions["scheduler"]} | {f"the worker {a}": v for a, v in versions["workers"].items()}
    own = f"{sys.version_info.major}.{sys.version_info.minor}"
    for name, host in hosts.items():
        if (theirs := ".".join(host["host"]["python"].split(".")[:2])) != own:
            raise InputError(f"{name} runs Python {theirs}, but this client runs {own}; they must be the same")


def cluster_size(address: str) -> int:
    """Return how many jobs the cluster can run at once."""
    with _connect(address) as client:
        return max(1, int(sum(client.nthreads().values())))


def run_on_cluster(
    jobs: Sequence[Job], limits: Limits, address: str, wanted: Callable[[], bool] = lambda: True
) -> Generator[FinishedStep, None, None]:
    """Run the jobs on the cluster and yield their steps, for as long as they are `wanted`.

    Dask runs a job again if its worker dies. A job that it gives up on costs its own results only.
    """
    bundles = {}
    for index, job in enumerate(jobs):
        try:
            bundles[index] = pack(job.portable(), job.functions())
        except InputError as error:
            yield from lost_steps(job, index, str(error))
    with _connect(address) as client:
        _require_same_python(client)
        pending = {client.submit(_run_packed_job, each, limits, VERSION, pure=False): i for i, each in bundles.items()}
        try:
            yield from _collect(client, pending, jobs, limits, wanted)
        finally:
            with suppress(Exception):  # the scheduler may be gone
                client.cancel(list(pending))


def _collect(
    client: Any, pending: dict[Any, int], jobs: Sequence[Job], limits: Limits, wanted: Callable[[], bool]
) -> Iterator[FinishedStep]:
    """Yield the steps of the pending jobs as they finish. Give up if the cluster stays without workers."""
    last_seen_working = time.monotonic()
    while pending and wanted():
        finished = [future for future in pending if future.done()]
        for future in finished:
            index = pending.pop(future)
            try:
                steps = [replace(step, job=index) for step in future.result()]
            except Exception as error:
                steps = _lost(jobs, index, f"{type(error).__name__}: {error}")
            yield from steps
        if finished or _has_workers(client):
            last_seen_working = time.monotonic()
        elif time.monotonic() - last_seen_working > min(_NO_WORKER_SECONDS, max(10, limits.seconds)):
            for index in pending.values():
                yield from _lost(jobs, index, "it has no workers")
            return
        time.sleep(0 if finished else 0.1)


def _has_workers(client: Any) -> bool:
    try:
        return bool(client.nthreads())
    except Exception:  # the scheduler itself is gone
        return False


def _lost(jobs: Sequence[Job], index: int, cause: str) -> list[FinishedStep]:
    return lost_steps(jobs[index], index, f"the cluster could not run this job ({cause})")
