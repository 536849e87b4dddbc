"""Carries out `certify`, `export_lean` and `latex`, whether they are keywords of a call or keys of a claim."""

import os
from collections.abc import Callable, Mapping
from pathlib import Path
from typing import Any

from ..model.errors import InputError
from ..model.files import check_writable, read_text
from ..questions.certifying.wishes import EvidenceWanted
from .results import Result, Results, input_error

# For each field of `EvidenceWanted` that is a path, what writes there.
_WRITERS: dict[str, Callable[[Results, Path], None]] = {"folder": Results.export_lean, "latex": Results.write_latex}


def read_evidence(keywords: Mapping[str, Any]) -> EvidenceWanted:
    """Return what the keywords ask for."""
    return EvidenceWanted(bool(keywords.get("certify")), _path(keywords, "export_lean"), _path(keywords, "latex"))


def _path(keywords: Mapping[str, Any], name: str) -> Path | None:
    if (given := keywords.get(name)) is None:
        return None
    if not (isinstance(given, str | os.PathLike) and os.fspath(given)):
        raise InputError(f"{name} must be a path, not {given!r}")
    return Path(given)


def require_possible(wanted: EvidenceWanted, by_a_claim: bool = False) -> None:
    """Raise an InputError, before the work starts, if Lean is missing or the files cannot be written."""
    if wanted.certify:
        from ..questions.certifying.checking import find_lean

        find_lean()
    if wanted.folder:
        from ..reports.lean_folder import check_folder

        check_folder(wanted.folder)
    if wanted.latex:
        check_writable(wanted.latex)
    if wanted.latex and by_a_claim and wanted.latex.exists():
        from ..reports.latex.sections import FIRST_LINE

        # Whoever runs a claims file may not have read it, so it must not replace a paper that lies beside it.
        if not (wanted.latex.is_file() and read_text(wanted.latex).startswith(FIRST_LINE)):
            raise InputError(f"cannot write {wanted.latex}: it holds something other than an earlier report")


def write_evidence(results: Results, wanted: EvidenceWanted) -> Results:
    """Write what the call asks for, and what each claim does. A failure is added to the results, as an `error`."""
    failures = Results()
    for field, write in _WRITERS.items():
        for path, part in _by_destination(results, getattr(wanted, field), field).items():
            try:
                write(part, path)
            except Exception as error:  # a report that fails must not cost the verdicts
                failures += input_error(error)
    results += failures
    return results


def _by_destination(results: Results, for_all: Path | None, field: str) -> dict[Path, Results]:
    """Return the results that go to each path: a claim's to the one that it names, and all of them to `for_all`."""
    groups: dict[Path, list[Result]] = {}
    for result in results.everything:
        if result.claimed and (path := getattr(result.claimed.evidence, field)):
            groups.setdefault(path, []).append(result)
    parts = {path: Results(group) for path, group in groups.items()}
    return parts | {Path(os.path.realpath(for_all)): results} if for_all else parts
