"""The options for running questions, with their defaults and their checks."""

import os
from collections.abc import Callable
from dataclasses import dataclass
from importlib.util import find_spec

from ..model import limits
from ..model.errors import InputError

Progress = Callable[[str, int, int], None]  # what is being done, how many are finished, and how many there are


def require_extra(module: str, extra: str, feature: str) -> None:
    """Refuse a feature whose optional dependency is not installed, and say how to install it."""
    if find_spec(module) is None:
        raise InputError(f'{feature} needs {module}; install the extra, as in: pip install ".[{extra}]"')


def _cores() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


@dataclass(frozen=True)
class RunOptions:
    """The options that say how questions are run, as opposed to what is asked.

    Attributes:
        timeout: The seconds allowed for each result.
        jobs: The number of worker processes.
        memory: The megabytes allowed for each worker.
        scheduler: The address of a Dask cluster to run on.
        recheck: Whether cvc5 is asked for a second opinion on each query.
        keep_queries: Whether results keep their SMT-LIB queries.
        progress: A function that is told of each finished result.
    """

    timeout: float = limits.DEFAULT_TIMEOUT_SECONDS
    jobs: int = _cores()
    memory: int = limits.DEFAULT_MEMORY_MB
    scheduler: str | None = None
    recheck: bool = False
    keep_queries: bool = False
    progress: Progress | None = None

    def __post_init__(self) -> None:
        if not isinstance(self.timeout, int | float) or not self.timeout > 0:
            raise InputError(f"the time-out must be a positive number of seconds, not {self.timeout!r}")
        for name in ("jobs", "memory"):
            if not isinstance(value := getattr(self, name), int) or value < 1:
                raise InputError(f"{name} must be a positive whole number, not {value!r}")
        if self.recheck:
            require_extra("cvc5", "recheck", "a recheck")
        if self.scheduler:
            require_extra("distributed", "cluster", "a scheduler")
