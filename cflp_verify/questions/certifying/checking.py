"""Runs Lean on one file, and reads its answer."""

import re
import shutil
import subprocess
from collections.abc import Callable, Iterator
from contextlib import AbstractContextManager, nullcontext, suppress
from dataclasses import dataclass
from pathlib import Path

from ...model.errors import InputError

LEAN_VERSION = "4.33"
_POLL_SECONDS = 0.2
_LONGEST_COMPLAINT = 300
# How Lean words an error that says nothing against the proof, but only that one of its own limits was reached.
_OUT_OF_RESOURCES = re.compile(
    r"deterministic\)? timeout|deep recursion|maximum recursion depth|excessive memory|out of memory|stack overflow",
    re.IGNORECASE,
)


def find_lean() -> str:
    """Return the program `lean`, or raise an InputError that says how to install it."""
    if (program := shutil.which("lean")) is None:
        raise InputError(
            f"certifying needs Lean {LEAN_VERSION}, and there is no `lean` on the path. Install it with "
            f"`conda install -c conda-forge lean4={LEAN_VERSION}`, or with elan: "
            f"`elan default leanprover/lean4:v{LEAN_VERSION}.0`. --export-lean works without it"
        )
    return str(Path(program).absolute())


@dataclass(frozen=True)
class Ruling:
    """What came of running Lean. It has accepted the file if there is no `reason`."""

    reason: str = ""
    rejected: bool = False  # false where Lean did not finish


@dataclass(frozen=True)
class LeanJob:
    """A job that runs Lean on one file. The pool ends Lean with the worker, at the deadline or on Ctrl-C."""

    program: str
    file: Path
    megabytes: int

    @property
    def steps(self) -> int:
        return 1

    def functions(self) -> list[object]:
        return []

    def portable(self) -> Callable[[], AbstractContextManager["LeanJob"]]:
        return lambda: nullcontext(self)

    def preload(self) -> None:
        """Do nothing, since Lean is a program of its own."""

    def run(self, first_step: int) -> Iterator[Ruling]:
        command = [self.program, str(self.file)]
        lean = subprocess.Popen(command, stdout=subprocess.PIPE, stderr=subprocess.STDOUT)
        while _megabytes(lean.pid) <= self.megabytes:
            with suppress(subprocess.TimeoutExpired):
                output = lean.communicate(timeout=_POLL_SECONDS)[0].decode(errors="replace")
                yield ruling_on(lean.returncode, output.replace(f"{self.file}:", "line "))
                return
        yield Ruling(f"Lean passed the memory cap of {self.megabytes} MB (see --memory)")


def _megabytes(process_id: int) -> float:
    """Return the memory of a process and its children, without the library that Lean maps from the disk."""
    import psutil

    with suppress(psutil.Error):
        process = psutil.Process(process_id)
        uses = [each.memory_info() for each in (process, *process.children(recursive=True))]
        return float(sum(use.rss - getattr(use, "shared", 0) for use in uses) / 2**20)
    return 0.0


def ruling_on(exit_code: int, output: str) -> Ruling:
    """Read Lean's answer. Its exit code is 0 even for an unfinished proof, of which it only warns."""
    complaint = re.search(r"^.*(\berror\b|sorry)", output, re.MULTILINE)
    if exit_code == 0 and complaint is None:
        return Ruling()
    said = output[complaint.start() :] if complaint else output
    first = " ".join(re.split(r"\n(?=line \d+:)", said)[0].split())[:_LONGEST_COMPLAINT]
    if _OUT_OF_RESOURCES.search(first) or (exit_code < 0 and complaint is None):
        return Ruling(f"Lean did not finish: {first or f'it was stopped by signal {-exit_code}'}")
    said = first or f"its exit code is {exit_code}"
    return Ruling(f"Lean rejects the certificate, which is written for Lean {LEAN_VERSION}: {said}", rejected=True)
