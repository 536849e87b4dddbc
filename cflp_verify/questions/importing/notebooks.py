"""Loads a function from a notebook, as it would be after all cells were run from the top.

Only imports, definitions and constants are run. Whatever another statement might have defined or changed is in doubt
from there on, and a function that depends on any of that is refused.
"""

import ast
import re
from contextlib import chdir
from pathlib import Path
from types import CodeType, ModuleType

from ...model.errors import InputError
from ...model.user_code import describe_exception
from .cells import ANYTHING, NotebookCell, read_cells
from .dependencies import Binding, Dependencies
from .effects import PossibleEffects
from .file_imports import FileImports
from .private import remember_source
from .statement_filter import StatementFilter, code_reading, evaluated_now
from .statements import CellStatement, NotebookOutline, is_sys_path, last_name, names_defined_in

_REFLECTION = {ANYTHING, "exec", "eval", "globals", "locals", "vars"}
_MAGIC_CALLS = {"run_line_magic", "run_cell_magic", "run_cell"}
_MOVES = {"chdir", "addsitedir"}
_ADVICE = "Write the value as a constant after that statement, or move the function to a .py file"


def load_notebook(path: Path, name: str) -> ModuleType:
    """Return the notebook as a module, in which `name` has the value that Jupyter would give it."""
    outline, folder = NotebookOutline(read_cells(path)), path.resolve().parent
    name = outline.spelling_of(name)
    outline.require_order(name)
    imports = FileImports(folder, [folder])
    module = imports.main_module(path)
    # The hash of the source is that of the code, so it stays the same when only the outputs change.
    remember_source(str(path), "".join(cell.text for cell in outline.cells))
    with chdir(folder), imports.loading():
        loader = _NotebookLoader(module, imports, outline.needed_by(name))
        for cell in outline.cells:
            remember_source(cell.filename, cell.text)
            if fault := outline.faults.get(cell.number):
                loader.pass_over_cell(cell, fault)
            for statement in (each for each in outline.statements if each.cell is cell):
                loader.take(statement)
        if name.isidentifier() and (doubt := loader.doubt_about(code_reading([ast.Name(name, ast.Load())]))):
            raise InputError(f"{path.name}: {name} cannot be loaded, since {doubt}")
    return module


class _NotebookLoader:
    """The state of a notebook while it loads: its names so far, and which names and objects are in doubt, and why."""

    def __init__(self, module: ModuleType, imports: FileImports, needed: set[str]) -> None:
        self._namespace, self._imports, self._package = vars(module), imports, imports.package
        self._filter = StatementFilter(self._namespace, self._package, needed)
        self._doubted_names: dict[Binding, str] = {}
        self._doubted_objects: dict[int, tuple[object, str]] = {}
        self._doubt_on_all, self._settled = "", set[str]()  # a cause that touches all names but those bound since
        self._path_moved = ""
        self._unrun: dict[str, CellStatement] = {}  # what would have bound each name that is in doubt

    def doubt_about(self, code: CodeType) -> str:
        """Return why something that the code can reach may not be as in Jupyter, or "" if all of it is."""
        dependencies = Dependencies(self._package, self._namespace, code)
        for space, name in dependencies.bindings:
            if cause := self._doubted_names.get((space, name)):
                return cause
            if self._doubt_on_all and space == id(self._namespace) and name not in self._settled:
                return f"{name} may be defined by {self._doubt_on_all}"
        return next((cause for key, (_, cause) in self._doubted_objects.items() if key in dependencies.objects), "")

    def take(self, statement: CellStatement) -> None:
        """Run a statement if that is safe, and otherwise put what it may change in doubt."""
        parts = list(evaluated_now(statement.node))
        if doubt := self.doubt_about(code_reading(parts)) or self._doubt_about_imports(parts):
            self._pass_over(statement, doubt)
        elif not self._filter.is_run(statement):
            self._pass_over(statement)
        else:
            self._run(statement)

    def _doubt_about_imports(self, parts: list[ast.AST]) -> str:
        names = [each.module or "" for each in parts if isinstance(each, ast.ImportFrom)]
        names += [alias.name for each in parts if isinstance(each, ast.Import) for alias in each.names]
        own = [name for name in names if self._path_moved and self._imports.home_of(name.partition(".")[0])]
        return f"{own[0]} may be imported from another folder after {self._path_moved}" if own else ""

    def _run(self, statement: CellStatement) -> None:
        before = dict(self._namespace)
        try:
            exec(statement.code, self._namespace)
        except (Exception, SystemExit) as error:  # such as a library for plots that is not installed here
            self._pass_over(statement, f"{statement.place} raises {describe_exception(error)}")
            return
        # A branch that was not taken binds nothing.
        changed = {name for name, value in self._namespace.items() if name not in before or before[name] is not value}
        for name in changed | (set() if isinstance(statement.node, ast.If | ast.Try) else statement.binds):
            self._doubted_names.pop((id(self._namespace), name), None)
            self._unrun.pop(name, None)
            self._settled.add(name)

    def _pass_over(self, statement: CellStatement, doubt: str = "") -> None:
        """Skip a statement, and put what it may change in doubt. `doubt` is the reason, if its kind is usually run."""
        source = statement.cell.text.split("\n")[statement.node.lineno - 1].strip()[:80]
        what = f"{statement.place} ({'a magic' if ANYTHING in source else f'`{source}`'})"
        skipped = f"{what}, which is not run: only imports, definitions and constants are. {_ADVICE}"
        is_a_definition = isinstance(statement.node, ast.FunctionDef) and not statement.node.decorator_list
        if not is_a_definition:
            for each in self._with_unrun_definitions(statement):
                self._put_in_doubt(PossibleEffects(each, self._namespace, self._package), skipped, each is statement)
        for name in statement.binds:
            self._doubted_names[id(self._namespace), name] = doubt or f"{name} is set by {skipped}"
            self._unrun[name] = statement
        if statement.imports_all:
            self._doubt_on_all, self._settled = f"{what}, but {doubt}" if doubt else skipped, set()
        if _changes_import_path(statement):
            self._path_moved = skipped

    def _with_unrun_definitions(self, statement: CellStatement) -> list[CellStatement]:
        """Return the statement, and the skipped definitions of the functions that it may call."""
        found = [statement]
        for each in found:
            reached = Dependencies(self._package, self._namespace, each.code).bindings
            unrun = {self._unrun[name] for _, name in reached if name in self._unrun}
            found += [other for other in unrun if other not in found]
        return found

    def _put_in_doubt(self, effects: PossibleEffects, skipped: str, is_own_statement: bool) -> None:
        """Record a doubt on all that a skipped statement may change. `skipped` names the statement."""
        for space, name in effects.bindings if is_own_statement else effects.bindings - effects.bound:
            self._doubted_names[space, name] = f"{name} may be changed by {skipped}"
        names = {id(value): name for name, value in self._namespace.items()}
        called = next((names[key] for key in effects.objects if key in names), "a value that it uses")
        for key, value in effects.objects.items():
            self._doubted_objects.setdefault(key, (value, f"{names.get(key, called)} may be changed by {skipped}"))
        read = {name for space, name in effects.dependencies.bindings if space == id(self._namespace)}
        if (read & _REFLECTION) - self._namespace.keys() or effects.dependencies.attributes & _MAGIC_CALLS:
            self._doubt_on_all, self._settled = skipped, set()

    def pass_over_cell(self, cell: NotebookCell, fault: SyntaxError) -> None:
        """Put in doubt whatever a cell with a syntax error mentions, since Jupyter may have understood it."""
        cause = f"cell {cell.number}, which has a syntax error in line {fault.lineno}: {fault.msg}"
        mentioned = {word: self._namespace.get(word) for word in re.findall(r"\w+", cell.text)}
        data = {word for word, value in mentioned.items() if value is not None and not isinstance(value, ModuleType)}
        for name in names_defined_in(cell.text) | data:
            self._doubted_names[id(self._namespace), name] = f"{name} may be set by {cause}"


def _changes_import_path(statement: CellStatement) -> bool:
    """Return whether a statement may change where modules are found."""
    calls = [each.func for each in ast.walk(statement.node) if isinstance(each, ast.Call)]
    changes = any(isinstance(each, ast.Attribute) and is_sys_path(each.value) for each in calls)
    assigns = statement.sets_the_path and "sys" in statement.fills
    return changes or assigns or any(last_name(each) in _MOVES for each in calls)
