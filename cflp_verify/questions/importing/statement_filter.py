"""Decides which statements of a notebook are run: imports, definitions and constants."""

import ast
from collections.abc import Collection, Iterator
from types import CodeType, FunctionType, ModuleType
from typing import Any

from .dependencies import Dependencies, is_own
from .effects import NameScope
from .harmless_calls import READING_METHODS, computes
from .private import PrivatePackage
from .statements import DEFINITIONS, CellStatement, is_sys_path, last_name

_GENERATORS = ("default_rng", "RandomState", "Random")
_OF_TEXT_AND_PATHS = {"format", "join", "split", "cwd", "resolve", "absolute", "joinpath", "reshape"}
_COSTLY = (ast.Call, ast.comprehension, ast.Pow)


def evaluated_now(node: ast.AST) -> Iterator[ast.AST]:
    """Yield the parts of a statement, without the bodies of the functions that it defines."""
    yield node
    if isinstance(node, ast.FunctionDef | ast.AsyncFunctionDef | ast.Lambda):
        parts = [*getattr(node, "decorator_list", ()), *node.args.defaults, *filter(None, node.args.kw_defaults)]
    else:
        parts = list(ast.iter_child_nodes(node))
    for part in parts:
        yield from evaluated_now(part)


def code_reading(nodes: Collection[ast.AST]) -> CodeType:
    """Return code that mentions the same globals and attributes as the nodes. It is only for `Dependencies` to read."""
    bound = {each.id for each in nodes if isinstance(each, ast.Name) and isinstance(each.ctx, ast.Store)}
    inner = {each.id for node in nodes if isinstance(node, ast.comprehension) for each in _names(node.target)}
    updated = {
        node.target.id for node in nodes if isinstance(node, ast.AugAssign) and isinstance(node.target, ast.Name)
    }
    read = {each.id for each in nodes if isinstance(each, ast.Name) and isinstance(each.ctx, ast.Load)}
    attributes = {each.attr for each in nodes if isinstance(each, ast.Attribute)}
    attributes |= {each.name for each in nodes if isinstance(each, ast.alias) and each.name.isidentifier()}
    imports = [f"import {each.module}" for each in nodes if isinstance(each, ast.ImportFrom) and each.module]
    lines = [*sorted(read - (inner & bound) | updated), *(f"().{each}" for each in attributes), *imports]
    return compile("\n".join(lines), "<names>", "exec")


def _names(target: ast.AST) -> Iterator[ast.Name]:
    return (each for each in ast.walk(target) if isinstance(each, ast.Name))


class StatementFilter:
    """The test of whether a notebook's statement is safe and cheap enough to run.

    `needed` are the names from which the function may be made. No call is made for any other name.
    """

    def __init__(self, namespace: dict[str, Any], package: PrivatePackage, needed: Collection[str]) -> None:
        self._namespace, self._package, self._needed = namespace, package, needed

    def is_run(self, statement: CellStatement) -> bool:
        wanted = statement.sets_the_path or any(name in self._needed for name in statement.binds | statement.fills)
        return self._is_run(statement.node, wanted)

    def _is_run(self, node: ast.AST, wanted: bool) -> bool:
        match node:
            case ast.Import() | ast.ImportFrom() | ast.Pass() | ast.Delete() | ast.Expr(value=ast.Constant()):
                return True
            case ast.Assign() | ast.AnnAssign() | ast.AugAssign():
                return self._is_constant(node, wanted)
            case ast.Expr(value=ast.Call(func=ast.Attribute(value=holder))) if is_sys_path(holder):
                return self._is_constant(node, wanted)
            case ast.If():
                inside = all(self._is_run(each, wanted) for each in (*node.body, *node.orelse))
                return inside and self._is_constant(node.test, wanted)
            case ast.Try():
                handling = (each for handler in node.handlers for each in handler.body)
                return all(
                    self._is_run(each, wanted) for each in (*node.body, *handling, *node.orelse, *node.finalbody)
                )
        return isinstance(node, DEFINITIONS)

    def _is_constant(self, node: ast.AST, wanted: bool) -> bool:
        """Return whether a value may be computed: it is cheap, or it is `wanted` and its calls have no effects."""
        parts = list(evaluated_now(node))
        # In Jupyter the name is "__main__", so a test of it would go the other way here.
        if any(isinstance(each, ast.Await) or getattr(each, "id", "") == "__name__" for each in parts):
            return False
        if not any(isinstance(each, _COSTLY) for each in parts):
            return True
        return wanted and (_makes_a_generator(node) or self._only_computes(node, parts))

    def _only_computes(self, node: ast.AST, parts: list[ast.AST]) -> bool:
        """Return whether all the calls in a statement, and all that they can reach, only compute values."""
        scope = NameScope(node, self._namespace)
        for call in (each.func for each in parts if isinstance(each, ast.Call)):
            function = scope.resolve(call)
            known_method = isinstance(call, ast.Attribute) and (
                call.attr in READING_METHODS | _OF_TEXT_AND_PATHS or is_sys_path(call.value)
            )
            if not (known_method or (function is not None and (self._is_own(function) or computes(function)))):
                return False
        # Own code may be called if all that it can reach computes, too.
        code = compile(ast.Expression(ast.Tuple(_values(node), ast.Load(), lineno=1, col_offset=0)), "", "eval")
        reachable = Dependencies(self._package, self._namespace, code).objects.values()
        return all(map(self._is_harmless, reachable)) or _only_wraps(node, scope)

    def _is_own(self, function: Any) -> bool:
        return any(is_own(each, self._package) for each in (function, getattr(function, "__wrapped__", None)))

    def _is_harmless(self, value: Any) -> bool:
        if str(type(value).__module__).startswith(("random", "numpy.random")):
            return False
        if not callable(value) or isinstance(value, ModuleType) or self._is_own(value) or self._is_own(type(value)):
            return True
        generated = isinstance(value, FunctionType) and value.__code__.co_filename == "<string>"  # by dataclass
        return generated or computes(value) or value is print or not hasattr(value, "__name__")


def _values(node: ast.AST) -> list[ast.expr]:
    value = node if isinstance(node, ast.expr) else getattr(node, "value", None)
    return [value] if value else []


def _makes_a_generator(node: ast.AST) -> bool:
    """Return whether a statement is like `rng = np.random.default_rng(0)`.

    A generator's draws are enumerated, so its seed does not matter.
    """
    match node:
        case ast.Assign(value=ast.Call(func=function, args=arguments)):
            return last_name(function) in _GENERATORS and not any(isinstance(each, ast.Call) for each in arguments)
    return False


def _only_wraps(node: ast.AST, scope: NameScope) -> bool:
    """Return whether a statement is like `rule = partial(lottery, p=2)`, which does not call the function in it."""
    calls = [each.func for each in evaluated_now(node) if isinstance(each, ast.Call)]
    return all(getattr(scope.resolve(each), "__name__", "") in ("partial", "Fraction") for each in calls)
