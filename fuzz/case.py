"""Holds the state of one generated test case, and calls cflp-verify for it."""

import json
from collections import Counter
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from pathlib import Path
from random import Random
from typing import Any

import cflp_verify
from cflp_verify import Result, Results

SECONDS_PER_RESULT = 5


@dataclass
class Case:
    """One generated test case: its random source, its files, and the verdicts and disagreements that it has met."""

    random: Random
    folder: Path
    files: dict[str, str] = field(default_factory=dict)
    verdicts: Counter[str] = field(default_factory=Counter)
    disagreements: list[str] = field(default_factory=list)

    def write(self, name: str, text: str) -> Path:
        """Write a file into the case's folder, and keep its text for the report of a disagreement."""
        self.files[name] = text
        (self.folder / name).write_text(text, encoding="utf-8")
        return self.folder / name

    def write_function(self, source: str) -> str:
        """Save source that defines a function `generated`, and return the name by which cflp-verify loads it."""
        return f"{self.write('generated.py', source)}:generated"

    def ask(self, command: Callable[..., Results], *arguments: Any, **keywords: Any) -> Results:
        """Call one of cflp-verify's commands, and count its verdicts."""
        results = command(*arguments, **keywords, jobs=1, timeout=SECONDS_PER_RESULT)
        self.verdicts.update(result.verdict.value for result in results)
        return results

    def ask_claims(self, claims: Sequence[Mapping[str, Any]]) -> Results:
        """Write the claims to a claims file and check it. Return one result for each claim, in order."""
        tables = ["[[claim]]\n" + "".join(f"{key} = {_toml(value)}\n" for key, value in c.items()) for c in claims]
        return self.ask(cflp_verify.claims, self.write("claims.toml", "\n".join(tables)))

    def disagree(self, result: Result, why: str) -> None:
        """Record that a result is wrong. `why` says what the reference found."""
        self.disagreements.append(f"{why}, but the tool says:\n{result!r}".replace(f"{self.folder}/", ""))

    def expect(self, holds: object, result: Result, otherwise: str) -> None:
        """Record a disagreement with the result, unless `holds` is true."""
        if not holds:
            self.disagree(result, otherwise)


def _toml(value: Any) -> str:
    if isinstance(value, Mapping):
        return "{ " + ", ".join(f"{key} = {_toml(entry)}" for key, entry in value.items()) + " }"
    if isinstance(value, list | tuple):
        return "[" + ", ".join(map(_toml, value)) + "]"
    return json.dumps(value if isinstance(value, int) else str(value))
