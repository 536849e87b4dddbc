"""How to run: limits, workers and evidence."""

import os
from collections.abc import Callable
from dataclasses import dataclass
from importlib.util import find_spec

from ..model import limits
from ..model.errors import InputError

Progress = Callable[[str, int, int], None]  # what is being done, how many are finished, and how many there are


def require_extra(module: str, extra: str, feature: str) -> None:
    if find_spec(module) is None:
        raise InputError(f'{feature} needs {module}; install the extra, as in: pip install ".[{extra}]"')


def _cores() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


@dataclass(frozen=True)
class RunOptions:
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
