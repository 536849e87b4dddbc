"""Carries out `certify` and `export_lean`, whether they are keywords of a call or keys of a claim."""

import os
from collections.abc import Mapping
from pathlib import Path
from typing import Any

from ..model.errors import InputError
from ..questions.certifying.wishes import EvidenceWanted
from .results import Results, input_error


def read_evidence(keywords: Mapping[str, Any]) -> EvidenceWanted:
    """Return what the keywords ask for."""
    folder = keywords.get("export_lean")
    if folder is not None and not (isinstance(folder, str | os.PathLike) and os.fspath(folder)):
        raise InputError(f"export_lean must name a folder, not {folder!r}")
    return EvidenceWanted(bool(keywords.get("certify")), None if folder is None else Path(folder))


def require_possible(wanted: EvidenceWanted) -> None:
    """Raise an InputError, before the work starts, if Lean is missing or the files cannot be written."""
    if wanted.certify:
        from ..questions.certifying.checking import find_lean

        find_lean()
    if wanted.folder:
        from ..reports.lean_folder import check_folder

        check_folder(wanted.folder)


def write_evidence(results: Results, wanted: EvidenceWanted) -> Results:
    """Write what the call asks for, and what each claim does. A failure is added to the results, as an `error`."""
    everything = [*results.everything]
    own = [result.claimed.evidence if result.claimed else EvidenceWanted() for result in everything]
    folders = {each.folder.resolve(): each.folder for each in (*own, wanted) if each.folder}
    for place, folder in folders.items():
        part = results
        if folder is not wanted.folder:
            chosen = (result for result, each in zip(everything, own, strict=True) if each.folder == place)
            part = Results(chosen, results.audit_of)
        try:
            part.export_lean(folder)
        except InputError as error:
            results += input_error(error)
    return results
