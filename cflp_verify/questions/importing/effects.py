"""Finds what a notebook's statement might have changed, had it been run.

Each value that it can reach is followed through the code that uses it. Any use that does not evidently only read the
value counts as a change, so this errs towards refusing a notebook.
"""

import ast
import gc
import inspect
import linecache
from collections.abc import Iterator
from functools import cache, partial
from types import BuiltinFunctionType, CodeType, FunctionType, MethodType, ModuleType
from typing import Any

from ...model.mechanism import undecorated
from ...tracing.source.syntax import definitions_at
from .dependencies import Binding, Dependencies, is_array, is_frozen, is_own
from .harmless_calls import READING_METHODS, SUMMARIES, may_keep_or_fill, only_reads
from .private import PrivatePackage
from .statements import CellStatement, globals_read, globals_written, last_name, names_with

_CODE = (FunctionType, BuiltinFunctionType, MethodType, type, ModuleType, partial)
_CONTAINERS = (list, tuple, set, frozenset, dict)
_TESTS = (ast.Expr, ast.Compare, ast.UnaryOp, ast.FormattedValue, ast.If, ast.While, ast.Assert)
_MAKERS = ("__init__", "__post_init__", "__new__")


class NameScope:
    """The syntax of a statement or a function, with the globals that it sees."""

    def __init__(self, tree: ast.AST, namespace: dict[str, Any]) -> None:
        self.tree, self.namespace = tree, namespace
        self.parents = {child: node for node in ast.walk(tree) for child in ast.iter_child_nodes(node)}

    def resolve(self, node: ast.AST) -> Any:
        """Return what a global name, or an attribute of one, stands for, or None if that is not known."""
        if isinstance(node, ast.Name):
            return self.namespace.get(node.id, self.namespace["__builtins__"].get(node.id))
        holder = self.resolve(node.value) if isinstance(node, ast.Attribute) else None
        if holder is None or not isinstance(node, ast.Attribute):
            return None
        if isinstance(holder, ModuleType):
            return getattr(holder, node.attr, None)
        return inspect.getattr_static(holder, node.attr, None)


@cache
def _definitions(code: CodeType, filename: str) -> list[ast.AST]:
    """Return the syntax of a function. Lambdas that share a line cannot be told apart, so all are returned."""
    return list(definitions_at(ast.parse("".join(linecache.getlines(filename))), code.co_firstlineno))


def _mutable_entries(value: Any) -> list[Any]:
    """Return a container's entries that could be changed. Any other value stands for its parts, which may be views."""
    if isinstance(value, _CONTAINERS):
        return [each for each in (value.values() if isinstance(value, dict) else value) if not is_frozen(each)]
    return [value]


def _is_flat(value: Any) -> bool:
    """Return whether a container or an array holds only values that cannot be changed."""
    return value.dtype != object if is_array(value) else not _mutable_entries(value)


def _summarises(node: ast.AST) -> bool:
    """Return whether this is a call whose result holds no part of its arguments."""
    return isinstance(node, ast.Call) and last_name(node.func) in SUMMARIES


class PossibleEffects:
    """The global names (`bindings`) and the `objects` that a statement may change if it is run.

    `bound` holds the names that the statement itself assigns.
    """

    def __init__(self, statement: CellStatement, namespace: dict[str, Any], package: PrivatePackage) -> None:
        self.bound = {(id(namespace), name) for name in statement.binds}
        self.bindings: set[Binding] = set(self.bound)
        self.objects: dict[int, object] = {}
        self.dependencies, self._package = Dependencies(package, namespace, statement.code), package
        self._scopes: dict[FunctionType, list[NameScope]] = {}
        self._followed: set[tuple[NameScope, str, int]] = set()
        self._handed_on: list[object] = []  # functions, classes and modules that went where they cannot be followed
        self._assigned: set[str] = set()  # attributes
        self._scan(NameScope(statement.node, namespace), statement.code)
        for value in self.dependencies.objects.values():
            self._use(value)
        for value in self._handed_on:
            for name in self._assigned & getattr(value, "__dict__", {}).keys():
                self._assign(value, name)

    def _scopes_of(self, function: FunctionType) -> list[NameScope]:
        if function not in self._scopes:
            trees = _definitions(function.__code__, function.__code__.co_filename)
            self._scopes[function] = [NameScope(tree, function.__globals__) for tree in trees]
        return self._scopes[function]

    def _scan(self, scope: NameScope, code: CodeType) -> None:
        """Record the globals and attributes that some code assigns, and follow each global that it reads."""
        self.bindings |= {(id(scope.namespace), name) for name in globals_written(code)}
        self._assigned |= names_with(code, "STORE_ATTR", "DELETE_ATTR") if code.co_name not in _MAKERS else set()
        for name in globals_read(code) & scope.namespace.keys():
            self._follow(scope, name, scope.namespace[name])
        if names_with(code, "IMPORT_NAME"):
            self._handed_on += self._package.modules()

    def _use(self, value: Any) -> None:
        """Record what calling a value may change. Any function in reach may be called, and any method that is named."""
        if isinstance(value, FunctionType) and is_own(value, self._package):
            self._use_function(value)
        elif isinstance(value, partial):
            for argument in (*value.args, *value.keywords.values()):
                self._pass(argument, value.func)
        elif isinstance(value, BuiltinFunctionType) and not isinstance(value.__self__, _CODE):
            if value.__name__ not in READING_METHODS:
                self._change(value.__self__)
        elif is_own(kind := value if isinstance(value, type) else type(value), self._package):
            for name, member in inspect.getmembers_static(kind):
                called = name in self.dependencies.attributes or (name.startswith("__") and name not in _MAKERS)
                if called and (value is not kind or isinstance(member, classmethod)):
                    for method in self._own_functions(member):
                        self._pass(value, method, 0)

    def _use_function(self, function: FunctionType) -> None:
        code = function.__code__
        positional = reversed(code.co_varnames[: code.co_argcount])
        kept = dict(zip(positional, reversed(function.__defaults__ or ()), strict=False))
        kept |= function.__kwdefaults__ or {}
        for name, cell in zip(code.co_freevars, function.__closure__ or (), strict=True):
            kept[name] = next(iter(gc.get_referents(cell)), None)
            if name in names_with(code, "STORE_DEREF"):
                self.objects[id(cell)] = cell
        for scope in self._scopes_of(function):
            self._scan(scope, code)
            for name, value in kept.items():
                self._follow(scope, name, value)

    def _own_functions(self, member: Any) -> Iterator[FunctionType]:
        """Yield the user's functions behind a callable, below any decorators."""
        for inner in (member, *(getattr(member, name, None) for name in ("__func__", "fget", "fset", "func"))):
            if not callable(inner):
                continue
            for function in (inner, inspect.unwrap(inner)):
                if isinstance(function, FunctionType) and is_own(function, self._package):
                    yield function

    def _follow(self, scope: NameScope, name: str, value: Any) -> None:
        """Follow every use of a name in a scope, supposing that the name holds this value."""
        if is_frozen(value) or (key := (scope, name, id(value))) in self._followed:
            return
        self._followed.add(key)
        for node in ast.walk(scope.tree):
            if isinstance(node, ast.Name) and node.id == name:
                if isinstance(node.ctx, ast.Load):
                    self._flow(scope, node, value)
                elif isinstance(scope.parents[node], ast.AugAssign):
                    self._change(value)

    def _flow(self, scope: NameScope, node: ast.AST, value: Any) -> None:
        """Follow the use of the expression `node`, which may be `value` or hold parts of it."""
        parent = scope.parents[node]
        if is_frozen(value) or isinstance(parent, _TESTS):
            return
        match parent:
            case ast.Attribute():
                self._flow_to_attribute(scope, parent, value)
            case ast.Subscript(ctx=ast.Load()) if parent.value is node:
                one_number = is_array(value) and value.ndim == 1 and isinstance(parent.slice, ast.Constant)
                if not one_number and (entries := _mutable_entries(value)):
                    for entry in (value, *entries):
                        self._flow(scope, parent, entry)
            case ast.Subscript() if parent.slice is node:
                pass
            case ast.Call() if parent.func is node:
                if not (isinstance(value, _CODE) or is_own(type(value), self._package)):
                    self._change(value)
            case ast.Call() | ast.keyword():
                self._flow_to_call(scope, node, value)
            case ast.BinOp() | ast.AugAssign() if _is_flat(value):
                pass
            case ast.Starred() if _is_flat(value) and getattr(value, "ndim", 1) == 1:
                pass
            case ast.BinOp() | ast.BoolOp() | ast.IfExp():
                self._flow(scope, parent, value)
            case ast.Tuple() | ast.List() if isinstance(outer := scope.parents[parent], ast.Expr) or _summarises(outer):
                pass
            case ast.For() | ast.comprehension():
                if not _is_flat(value) or getattr(value, "ndim", 1) != 1:
                    for entry in (value, *_mutable_entries(value)):
                        self._flow_to_names(scope, parent.target, entry)
            case ast.Assign():
                for target in parent.targets:
                    self._flow_to_names(scope, target, value)
            case _:
                self._change(value)

    def _flow_to_names(self, scope: NameScope, target: ast.AST, value: Any) -> None:
        for node in ast.walk(target):
            if isinstance(node, ast.Attribute | ast.Subscript):
                self._change(value)
            elif isinstance(node, ast.Name):
                for part in (value, *_mutable_entries(value)):
                    self._follow(scope, node.id, part)
                # Under a global name it outlives this statement, and its later uses are not seen.
                if (id(scope.namespace), node.id) in self.bindings:
                    self._change(value)

    def _flow_to_attribute(self, scope: NameScope, node: ast.Attribute, value: Any) -> None:
        if not isinstance(node.ctx, ast.Load):
            self._assign(value, node.attr)
        elif node.attr in ("__dict__", "__globals__"):
            self._assign(value, "*")
        elif isinstance(value, _CODE) or is_own(type(value), self._package):
            inner = inspect.getattr_static(value, node.attr, None)
            inner = getattr(value, node.attr, None) if inspect.ismemberdescriptor(inner) else inner
            # Methods are followed from their class. What a library keeps, such as pyplot's options, is its own affair.
            in_a_library = isinstance(value, ModuleType | type) and not is_own(value, self._package)
            if isinstance(inner, _CODE) or not (in_a_library or hasattr(type(inner), "__get__")):
                self._flow(scope, node, inner)
        elif node.attr not in READING_METHODS:
            self._change(value)
        elif not _is_flat(value):
            called = isinstance(scope.parents[node], ast.Call)
            for entry in (value, *_mutable_entries(value)):
                self._flow(scope, scope.parents[node] if called else node, entry)

    def _flow_to_call(self, scope: NameScope, node: ast.AST, value: Any) -> None:
        parent = scope.parents[node]
        call = scope.parents[parent] if isinstance(parent, ast.keyword) else parent
        if not isinstance(call, ast.Call):  # a keyword of a class
            return self._change(value)
        function, keyword = scope.resolve(call.func), getattr(parent, "arg", None)
        if any(function is each for each in (setattr, delattr, vars)):
            return self._assign(value, "*")
        known = not any(isinstance(each, ast.Starred) for each in call.args)
        place = keyword or (
            call.args.index(node) if known and isinstance(node, ast.expr) and node in call.args else None
        )
        if not only_reads(function, call.func) or may_keep_or_fill(function, place, is_array(value), _is_flat(value)):
            return self._pass(value, function, place if isinstance(call.func, ast.Name) else None)
        copied = _is_flat(value) and not is_array(value)
        return None if copied or _summarises(call) else self._flow(scope, call, value)

    def _pass(self, value: Any, function: Any, place: int | str | None = None) -> None:
        """Follow a value into a call of `function`. `place` is the argument's position or keyword, if that is known."""
        if not (isinstance(function, FunctionType) and is_own(function := undecorated(function), self._package)):
            return self._change(value)
        code = function.__code__
        names = list(code.co_varnames)
        if isinstance(place, int) and place < code.co_argcount:
            names = [names[place]]
        elif place in names[: code.co_argcount + code.co_kwonlyargcount]:
            names = [str(place)]
        for scope in self._scopes_of(function):
            for name in names:
                self._follow(scope, name, value)
        return None

    def _assign(self, value: Any, attribute: str) -> None:
        if isinstance(value, ModuleType):
            self.bindings |= {(id(vars(value)), name) for name in (vars(value) if attribute == "*" else [attribute])}
        else:
            self.objects[id(value)] = value

    def _change(self, value: Any) -> None:
        """Record that a value may change, with all the data that it holds."""
        if isinstance(value, _CODE) or hasattr(type(value), "cache_info"):
            self._handed_on.append(value)
        elif not is_frozen(value) and id(value) not in self.objects:
            self.objects[id(value)] = value
            for inner in [value.base] if is_array(value) else gc.get_referents(value):
                self._change(inner)
