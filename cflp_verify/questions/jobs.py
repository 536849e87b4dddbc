"""Defines the two kinds of `Job` that workers run. Each imports its solver late, so the parent starts quickly."""

import importlib
from collections.abc import Callable, Iterator
from contextlib import AbstractContextManager, contextmanager, nullcontext
from dataclasses import dataclass, replace
from functools import partial

from ..model import limits
from ..model.finding import Finding
from .bundles import Bundle
from .requests import Request


@dataclass(frozen=True)
class ProofJob:
    """A job that answers requests about the same functions, one in each step."""

    requests: tuple[Request, ...]  # all with the same sources
    timeout: float
    keep_queries: bool
    stop_early: bool

    @property
    def steps(self) -> int:
        return len(self.requests)

    def functions(self) -> list[object]:
        """Return the functions that were given as objects, which a worker cannot load by name."""
        sources = self.requests[0].sources
        objects = [each for source in sources for each in (source.target, *source.params.values())]
        return [each for each in objects if callable(each)]

    def portable(self) -> Callable[[], AbstractContextManager["ProofJob"]]:
        """Return a function that gives this job on another machine, with a copy of the user's files."""
        return partial(self._unpacked, Bundle.of(self.requests[0].sources))

    @contextmanager
    def _unpacked(self, bundle: Bundle) -> Iterator["ProofJob"]:
        with bundle.unpacked() as move:
            yield replace(self, requests=tuple(request.relocated(move) for request in self.requests))

    def preload(self) -> None:
        importlib.import_module(".answering", __package__)
        importlib.import_module("cflp_verify.mechanisms")
        importlib.import_module("..solver.z3_solver", __package__).warm_up()
        for request in self.requests:
            request.question.preload(request.scope)

    def run(self, first_step: int) -> Iterator[Finding | None]:
        from .answering import answer_all

        return answer_all(self.requests[first_step:], self.timeout, self.keep_queries, self.stop_early)


@dataclass(frozen=True)
class RecheckJob:
    """A job that has cvc5 decide SMT-LIB queries again, one in each step."""

    texts: tuple[str, ...]
    timeout: float

    @property
    def steps(self) -> int:
        return len(self.texts)

    def functions(self) -> list[object]:
        return []

    def portable(self) -> Callable[[], AbstractContextManager["RecheckJob"]]:
        return lambda: nullcontext(self)

    def preload(self) -> None:
        importlib.import_module("..solver.cvc5_solver", __package__)

    def run(self, first_step: int) -> Iterator[str]:
        from ..solver.cvc5_solver import second_opinion

        for text in self.texts[first_step:]:
            timeout = self.timeout
            if "(set-logic QF_N" in text:  # the query is nonlinear
                timeout = min(timeout, limits.NONLINEAR_RECHECK_SECONDS)
            yield second_opinion(text, timeout)
