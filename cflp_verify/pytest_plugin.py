"""Makes pytest collect `*.claims.toml`, one test for each claim. The engine is imported only for such a file."""

from __future__ import annotations

from collections.abc import Iterator
from pathlib import Path
from typing import TYPE_CHECKING, Any

import pytest

if TYPE_CHECKING:
    from .audit.claim import Claim


def pytest_addoption(parser: pytest.Parser) -> None:
    group = parser.getgroup("cflp-verify")
    group.addoption("--cflp-timeout", type=float, metavar="SECONDS", help="the deadline for each result of a claim")
    group.addoption("--cflp-jobs", type=int, metavar="N", help="worker processes for each claim (default: all cores)")
    group.addoption("--cflp-thorough", action="store_true", help="use the claims' larger ranges")
    group.addoption("--cflp-recheck", action="store_true", help="have cvc5 decide every query again")
    group.addoption("--cflp-certify", action="store_true", help="have Lean check a proof of each verdict")


def pytest_collect_file(file_path: Path, parent: pytest.Collector) -> pytest.File | None:
    if file_path.name.lower().endswith(".claims.toml"):
        return ClaimsFile.from_parent(parent, path=file_path)
    return None


class ClaimsFile(pytest.File):
    """A claims file as pytest collects it, with a test for each claim."""

    def collect(self) -> Iterator[pytest.Item]:
        from .audit.reading import read_claims

        # A file that is empty or unreadable yields one claim, which fails.
        for claim in read_claims(self.path, self.config.getoption("cflp_thorough")):
            yield ClaimTest.from_parent(self, name=claim.id, claim=claim)


class ClaimTest(pytest.Item):
    """The test of one claim, which passes if every result is the expected one."""

    def __init__(self, *, claim: Claim, **keywords: Any) -> None:
        super().__init__(**keywords)
        self.claim = claim

    def runtest(self) -> None:
        from .api.evidence import read_evidence, require_possible
        from .api.results import input_error
        from .api.running import read_options, run_claims
        from .model.errors import InputError

        flags = {name: self.config.getoption(f"cflp_{name}") for name in ("timeout", "jobs", "recheck")}
        try:
            wanted = read_evidence({"certify": self.config.getoption("cflp_certify")})
            require_possible(wanted)
            results = run_claims([self.claim], read_options(flags), wanted)
        except InputError as error:
            results = input_error(error)
        if not results.ok:
            pytest.fail(repr(results), pytrace=False)

    def reportinfo(self) -> tuple[Path, int, str]:
        """Return the claim's file, its line counted from 0, and its title, for pytest's report."""
        line = self.claim.place.rpartition(":")[2]
        return self.path, int(line) - 1 if line.isdecimal() else 0, f"claim {self.name}"
