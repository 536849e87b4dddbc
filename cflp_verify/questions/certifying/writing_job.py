"""Defines the job in which a worker writes Lean files. It imports the writers late, so the parent starts quickly."""

import importlib
from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

from ...model.finding import Finding
from ..jobs import ProofJob

_SMALLER_SCOPES = 3  # how many are tried in place of a family of settings that has no certificate


@dataclass(frozen=True)
class WritingJob(ProofJob):
    """A job that writes the file of its one request or, if `smaller`, a file for each of a few small sizes."""

    finding: Finding | None = None
    smaller: bool = False

    @property
    def steps(self) -> int:
        return _SMALLER_SCOPES if self.smaller else 1

    def preload(self) -> None:
        super().preload()
        importlib.import_module(".writing", __package__)

    def run(self, first_step: int) -> Iterator[Any]:
        from .writing import draft, draft_at_small_sizes

        (request,) = self.requests
        for step in range(first_step, self.steps):
            if self.smaller:
                yield draft_at_small_sizes(request, step, self.timeout)
            else:
                yield draft(request, self.finding, self.timeout)
