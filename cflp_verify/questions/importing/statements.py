"""Finds what can be told of a notebook's statements without running them: the names that each binds and reads."""

import ast
import dis
import re
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass
from functools import cached_property
from types import CodeType

from ...model.errors import InputError, KnownNames
from ...tracing.source.syntax import codes_in, future_flags
from .cells import NotebookCell

DEFINITIONS = (ast.FunctionDef, ast.AsyncFunctionDef, ast.ClassDef)


def last_name(node: ast.AST) -> str:
    """Return b for the expression `a.b` or `b`, and "" for any other."""
    if isinstance(node, ast.Attribute):
        return node.attr
    return node.id if isinstance(node, ast.Name) else ""


def names_with(code: CodeType, *operations: str) -> set[str]:
    """Return the names on which this code, or any inside it, does one of these bytecode operations."""
    return {step.argval for each in codes_in(code) for step in dis.get_instructions(each) if step.opname in operations}


def globals_read(code: CodeType) -> set[str]:
    return names_with(code, "LOAD_GLOBAL", "LOAD_NAME")


def globals_written(code: CodeType) -> set[str]:
    return names_with(code, "STORE_GLOBAL", "DELETE_GLOBAL")


def root_name(node: ast.AST) -> str:
    """Return a for an expression such as `a.b[c]`, or "" if it does not start with a name."""
    while isinstance(node, ast.Attribute | ast.Subscript):
        node = node.value
    return node.id if isinstance(node, ast.Name) else ""


@dataclass(frozen=True, eq=False)
class CellStatement:
    """One statement at the top level of a cell."""

    cell: NotebookCell
    node: ast.stmt
    code: CodeType

    @property
    def place(self) -> str:
        return f"cell {self.cell.number}, line {self.node.lineno}"

    @cached_property
    def binds(self) -> set[str]:
        """The global names that it assigns or deletes."""
        steps = dis.get_instructions(self.code)
        kinds = ("STORE_NAME", "DELETE_NAME", "STORE_GLOBAL", "DELETE_GLOBAL")
        return {step.argval for step in steps if step.opname in kinds}

    @cached_property
    def reads(self) -> set[str]:
        """The global names that it reads, also inside the functions that it defines."""
        return globals_read(self.code)

    @cached_property
    def fills(self) -> set[str]:
        """The names that it assigns into, as in `options["rank"] = 2`."""
        parts = (node for node in ast.walk(self.node) if isinstance(node, ast.Attribute | ast.Subscript))
        return {root_name(node) for node in parts if not isinstance(node.ctx, ast.Load)} & self.reads

    @cached_property
    def sets_the_path(self) -> bool:
        return not isinstance(self.node, DEFINITIONS) and any(map(is_sys_path, ast.walk(self.node)))

    @cached_property
    def imports_all(self) -> bool:
        return any(isinstance(node, ast.alias) and node.name == "*" for node in ast.walk(self.node))


def is_sys_path(node: ast.AST) -> bool:
    return isinstance(node, ast.Attribute) and node.attr == "path" and ast.unparse(node.value) in ("sys", "os.sys")


def statements_of(cell: NotebookCell, earlier: Sequence[CellStatement]) -> list[CellStatement]:
    """Compile each statement of a cell alone, as Jupyter does. A `__future__` import holds for all later cells."""
    flags = future_flags(earlier[-1].code) if earlier else 0
    found = []
    for node in cell.statements:
        module = ast.Module([node], [])
        code = compile(module, cell.filename, "exec", flags | ast.PyCF_ALLOW_TOP_LEVEL_AWAIT, dont_inherit=True)
        flags |= future_flags(code)
        found.append(CellStatement(cell, node, code))
    return found


class NotebookOutline:
    """A notebook's compiled `statements` in order, with the error of each cell that is not Python in `faults`."""

    def __init__(self, cells: Sequence[NotebookCell]) -> None:
        self.cells = cells
        self.statements: list[CellStatement] = []
        self.faults: dict[int, SyntaxError] = {}
        for cell in cells:
            try:
                if cell.fault:
                    raise cell.fault
                self.statements += statements_of(cell, self.statements)
            except SyntaxError as error:
                self.faults[cell.number] = error

    def spelling_of(self, name: str) -> str:
        """Return the notebook's name that is meant, whatever the capitals."""
        bound = set[str]().union(*(each.binds for each in self.statements))
        with suppress(InputError):
            return name if name in bound else KnownNames("function", sorted(bound))(name)
        return name

    def needed_by(self, name: str) -> set[str]:
        """Return the names from which this one may be made, in any cell, and those that sys.path is made from."""
        needed = {name}.union(*(each.reads for each in self.statements if each.sets_the_path))
        while True:
            more = set[str]().union(*(each.reads for each in self.statements if (each.binds | each.fills) & needed))
            if more <= needed:
                return needed
            needed |= more

    def redefined(self, name: str) -> dict[str, list[NotebookCell]]:
        """Return each needed name that several cells define, with those cells."""
        defining = [
            each for each in self.statements if isinstance(each.node, (*DEFINITIONS, ast.Assign, ast.AnnAssign))
        ]
        cells = {
            needed: list({each.cell.number: each.cell for each in defining if needed in each.binds}.values())
            for needed in sorted(self.needed_by(name))
        }
        return {needed: found for needed, found in cells.items() if len(found) > 1}

    def require_order(self, name: str) -> None:
        """Raise `InputError` if the last definition of a needed name was not run last, and so not the author's."""
        for needed, (*earlier, last) in self.redefined(name).items():
            for cell in earlier:
                if (cell.execution_count or 0) > (last.execution_count or float("inf")):
                    raise InputError(
                        f"{needed} is defined in cell {cell.number} and again in cell {last.number}, which was run "
                        "before it; delete one of the two, or run all cells in order and save the notebook"
                    )


def names_defined_in(text: str) -> set[str]:
    """Guess which names a text that is not valid Python defines."""
    found = re.findall(r"(?m)^\s*(?:def|class)\s+(\w+)|^(\w+)\s*[-+*/]?=", text)
    return {name for pair in found for name in pair if name}
