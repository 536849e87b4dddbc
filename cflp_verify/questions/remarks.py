"""Adds to each finding what a reader must know about how its input was read."""

from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace

from ..model.errors import InputError
from ..model.finding import Finding, Verdict
from .importing.cells import read_cells
from .importing.private import without_private_names
from .importing.statements import NotebookOutline
from .params import write_param
from .requests import Request
from .sources import FunctionSource


class InputRemarks:
    """The remarks on parameters and notebooks for the findings of one run. Each notebook is read once."""

    def __init__(self) -> None:
        self._on_notebooks: dict[object, list[str]] = {}

    def added(self, finding: Finding, request: Request) -> Finding:
        """Return the finding with its remarks, and with the loader's private module names taken out of its reason."""
        remarks = list(_on_params(request.source, finding)) if request.source else []
        for source in request.sources:
            if not source.is_notebook or not finding.decided:
                continue
            key = (source.target, source.folder)
            if key not in self._on_notebooks:
                self._on_notebooks[key] = list(_on_redefinitions(source))
            remarks += self._on_notebooks[key]
        return replace(
            finding,
            reason=without_private_names(finding.reason),
            remarks=(*finding.remarks, *dict.fromkeys(remarks)),
        )


def _on_params(source: FunctionSource, finding: Finding) -> Iterator[str]:
    """Yield a remark on the parameters that were read as fractions, and on each that was read as a size."""
    if source.decimals and finding.verdict in (Verdict.PROVED, Verdict.REFUTED):
        read = "; ".join(f"{name} = {write_param(source.params[name]).rstrip(',')}" for name in source.decimals)
        yield f"Decimals are read as fractions ({read}); with floats, the function may behave otherwise."
    for name in source.sizes:
        yield f"The parameter {name} names a size, and is {write_param(source.params[name]).rstrip(',')} here."


def _on_redefinitions(source: FunctionSource) -> Iterator[str]:
    """Yield a remark on each name that the function needs and that several cells of its notebook define."""
    assert source.file is not None
    with suppress(InputError):  # the file was removed after the worker read it
        outline = NotebookOutline(read_cells(source.file))
        for name, cells in outline.redefined(outline.spelling_of(source.split()[1].partition(".")[0])).items():
            numbers = ", ".join(str(cell.number) for cell in cells[:-1]) + f" and {cells[-1].number}"
            yield f"{source.file.name} defines {name} in cells {numbers}; they are taken in that order."
