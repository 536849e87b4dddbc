"""Writes the report files that the flags ask for. One that cannot be written does not stop the others."""

from argparse import Namespace
from collections.abc import Callable
from pathlib import Path

from ..api.asking import as_list
from ..api.results import Results
from ..model.errors import InputError
from ..model.files import check_writable
from ..reports.lean_folder import check_folder
from ..reports.plot import plot_format
from .output import print_error


def _plot(results: Results, file: str) -> None:
    if not results.plot(file):
        print_error(f"there is no witness to draw, so {file} was not written")


def _export_lean(results: Results, folder: str) -> None:
    """Write the index of a run that stopped before it had any certificate. The command's function exports the rest."""
    if not any(result.certification for result in results):
        results.export_lean(folder)


_WRITERS: dict[str, Callable[[Results, str], None]] = {
    "junit": Results.write_junit,
    "html": Results.write_html,
    "latex": Results.write_latex,
    "export_smt": Results.export_smt,
    "export_lean": _export_lean,
    "plot": _plot,
}


# The arguments whose values may name a file that the run reads, or that --save writes.
_FUNCTION_AND_FILE_ARGUMENTS = (
    "mechanisms", "mechanism", "first", "second", "adversary", "properties", "preference", "objective", "given",
    "files", "save",
)  # fmt: skip


def _files_in_use(arguments: Namespace) -> set[Path]:
    """Return the files that the arguments name, which no report may overwrite."""
    names = [getattr(arguments, "profile", "")]
    for key in _FUNCTION_AND_FILE_ARGUMENTS:
        for value in as_list(getattr(arguments, key, None) or []):
            names += [value, value.rpartition(":")[0]]  # the second is the file of FILE.py:FUNCTION
    return {Path(name).resolve() for name in names}


class Destinations:
    """The report files that a command is asked to write.

    They are checked before the work starts. The run is refused only if no report at all can be written.
    """

    def __init__(self, arguments: Namespace) -> None:
        self._files: dict[str, str] = {}
        self._faults: list[InputError] = []
        self._in_use = _files_in_use(arguments)
        for flag in _WRITERS:
            if file := getattr(arguments, flag, None):
                try:
                    self._reserve(flag, Path(file))
                    self._files[flag] = file
                except InputError as error:
                    self._faults.append(error)
        if self._faults and not self._files:
            raise self._faults[0]
        for fault in self._faults:
            print_error(f"error: {fault}")
        if getattr(arguments, "export_lean", None) and "export_lean" not in self._files:
            arguments.export_lean = None  # the command's function must not try again

    def _reserve(self, flag: str, path: Path) -> None:
        """Note that the flag's report goes to the path, or raise an InputError if it cannot."""
        if flag == "export_lean":
            check_folder(path)
        if flag in ("export_smt", "export_lean"):
            path = path / "index.json"
        check_writable(path)
        if flag == "plot":
            plot_format(path)
        if path.resolve() in self._in_use:
            raise InputError(f"cannot write {path}: this run already reads or writes it")
        self._in_use.add(path.resolve())

    def write(self, results: Results) -> bool:
        """Write the reports, and return whether every one that was asked for is written."""
        complete = not self._faults
        for flag, file in self._files.items():
            try:
                _WRITERS[flag](results, file)
            except Exception as error:
                cause = str(error) if isinstance(error, InputError) else f"cannot write {file}: {error!r}"
                print_error(f"error: {cause}")
                complete = False
        return complete
