"""Runs one case, and counts what the cases found."""

import tempfile
import textwrap
import traceback
from collections import Counter
from dataclasses import dataclass, field
from pathlib import Path
from random import Random

import sympy  # noqa: F401  # forked workers inherit it; importing it in each would take longer than most cases

from .case import Case
from .kinds import KINDS


def run_case(kind: str, seed: int) -> Case:
    """Generate and run the case that a kind and a seed fix."""
    with tempfile.TemporaryDirectory(prefix="cflp-fuzz-") as folder:
        case = Case(Random(f"{kind} {seed}"), Path(folder))
        try:
            KINDS[kind](case)
        except Exception:  # the API promises results, never exceptions
            case.disagreements.append(traceback.format_exc())
    return case


def describe_failure(kind: str, seed: int, case: Case) -> str:
    """Return a case's disagreements, its files, and the command that repeats it."""
    parts = [*case.disagreements, *(f"--- {name}\n{text}" for name, text in case.files.items())]
    parts.append(f"repeat with: python -m fuzz --kind {kind} --seed {seed} --cases 1")
    return f"DISAGREEMENT in {kind}, seed {seed}\n" + textwrap.indent("\n".join(parts), "    ") + "\n"


@dataclass
class Tally:
    """The counts of cases, failures and verdicts for one kind."""

    cases: int = 0
    failures: int = 0
    verdicts: Counter[str] = field(default_factory=Counter)

    def add(self, case: Case) -> None:
        self.cases += 1
        self.failures += bool(case.disagreements)
        self.verdicts += case.verdicts

    def __str__(self) -> str:
        decided = [f"{count} {verdict}" for verdict, count in sorted(self.verdicts.items()) if verdict != "unknown"]
        verdicts = ", ".join([*decided, f"{self.verdicts['unknown']} undecided"])
        return f"{self.cases} cases, {self.failures} with a disagreement; {verdicts}"
