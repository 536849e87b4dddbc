"""Compiles users' functions again from their source, so that calls, operators and filters pass through `hooks`.

For example, `max(a + b, c)` becomes `hooks.call(max)(hooks.operate("add", a, b), c)`.
"""

import ast
from collections.abc import Iterator
from functools import cache
from types import CodeType
from typing import Any

from .syntax import codes_in, compile_quietly, future_flags, parse, source_text

_HOOKS = "<cflp_verify hooks>"  # a constant that stands for the module until the code is compiled
_LAMBDA_LINES = 10**7  # lambdas can share a line, so each is given a first line of its own, beyond any file's
_ITEMS = "_cflp_items"
_EFFECTS = (ast.NamedExpr, ast.Yield, ast.YieldFrom, ast.Await)
_OPERATORS = {ast.Add: "add", ast.Sub: "sub", ast.Mult: "mul", ast.Div: "truediv", ast.FloorDiv: "floordiv"}
_OPERATORS |= {ast.Mod: "mod", ast.BitOr: "or_", ast.BitAnd: "and_"}
_RELATIONS = {ast.Lt: "lt", ast.LtE: "le", ast.Gt: "gt", ast.GtE: "ge", ast.Eq: "eq", ast.NotEq: "ne"}
_MEMBERSHIP = {ast.In: "in", ast.NotIn: "not in"}
_rewritten: dict[int, CodeType] = {}
_expressions: set[int] = set()


def is_rewritten(code: CodeType) -> bool:
    return id(code) in _rewritten


def is_one_expression(code: CodeType) -> bool:
    """Return whether rewritten code has no statement but a `return`, and so no effects but those of its calls."""
    return id(code) in _expressions


def _hook(name: str, *arguments: ast.expr, at: ast.AST) -> ast.expr:
    """Return the syntax of a call of the hook with this name, placed where `at` stands in the source."""
    call = ast.Call(ast.Attribute(ast.Constant(_HOOKS), name, ast.Load()), list(arguments), [])
    return ast.copy_location(call, at)


def _has(node: ast.AST, kinds: Any) -> bool:
    return any(isinstance(each, kinds) for each in ast.walk(node))


def _is_int_literal(node: ast.AST) -> bool:
    return isinstance(node, ast.Constant) and type(node.value) is int


def _subscript_only_values(function: ast.FunctionDef) -> Iterator[ast.expr]:
    """Yield the values given to local names that are only ever subscripted. Of such a dict, nothing sees the order."""
    nodes = list(ast.walk(function))
    if any(isinstance(node, ast.Global | ast.Nonlocal | ast.ClassDef) for node in nodes):
        return
    subscripted = {node.value for node in nodes if isinstance(node, ast.Subscript) and type(node.ctx) is not ast.Del}
    names = [node for node in nodes if isinstance(node, ast.Name)]
    used_otherwise = {name.id for name in names if isinstance(name.ctx, ast.Load) and name not in subscripted}
    used_otherwise |= {getattr(node.target, "id", "") for node in nodes if isinstance(node, ast.AugAssign)}
    if not used_otherwise.isdisjoint(("locals", "vars", "eval", "exec")):
        return
    for node in nodes:
        match node:
            case ast.Assign([ast.Name(name)], value) | ast.AnnAssign(ast.Name(name), _, ast.expr() as value):
                if name not in used_otherwise:
                    yield value


def _pairs_of(node: ast.AST) -> ast.expr | None:
    """Return the syntax of a list of the pairs in `{}` or in a dict comprehension, and None for any other node."""
    if isinstance(node, ast.DictComp):
        return ast.copy_location(ast.ListComp(ast.Tuple([node.key, node.value], ast.Load()), node.generators), node)
    return ast.List([], ast.Load()) if isinstance(node, ast.Dict) and not node.keys else None


class _Rewriter(ast.NodeTransformer):
    """The transformer that inserts the hooks into a syntax tree. `visited` holds the scopes that it has rewritten."""

    def __init__(self) -> None:
        self._in_function = False
        self.visited: set[ast.AST] = set()
        self._subscript_only: set[ast.AST] = set()

    def visit(self, node: ast.AST) -> Any:
        if isinstance(node, ast.FunctionDef):
            self._subscript_only.update(_subscript_only_values(node))
        if node in self._subscript_only and (pairs := _pairs_of(node)):
            return _hook("subscript_only_dict", self.visit(pairs), at=node)
        return super().visit(node)

    def _visit_scope(self, node: Any) -> Any:
        """Rewrite a function, a lambda or a class. Annotations stay as they are, since they may be read as text."""
        if not isinstance(node, ast.Lambda):
            node.decorator_list = [*map(self.visit, node.decorator_list)]
        if not isinstance(node, ast.ClassDef):
            node.args.defaults = [*map(self.visit, node.args.defaults)]
            node.args.kw_defaults = [each and self.visit(each) for each in node.args.kw_defaults]
        outer, self._in_function = self._in_function, not isinstance(node, ast.ClassDef)
        node.body = [*map(self.visit, node.body)] if isinstance(node.body, list) else self.visit(node.body)
        self._in_function = outer
        self.visited.add(node)
        return node

    visit_FunctionDef = visit_AsyncFunctionDef = visit_Lambda = visit_ClassDef = _visit_scope

    def visit_AnnAssign(self, node: ast.AnnAssign) -> ast.AST:
        node.target, node.value = self.visit(node.target), node.value and self.visit(node.value)
        return node

    def visit_Call(self, node: ast.Call) -> ast.AST:
        callee, node.func = node.func, ast.Constant(None)
        self.generic_visit(node)
        node.func = _hook("call", callee if isinstance(callee, ast.Name) else self.visit(callee), at=callee)
        return node

    def visit_Name(self, node: ast.Name) -> ast.AST:
        escapes = node.id in ("type", "id") and isinstance(node.ctx, ast.Load)
        return _hook("proxy_if_reflective", node, at=node) if escapes else node

    def visit_Attribute(self, node: ast.Attribute) -> ast.AST:
        self.generic_visit(node)
        asks = node.attr == "__class__" and isinstance(node.ctx, ast.Load)
        return _hook("class_of", node.value, at=node) if asks else node

    def visit_BinOp(self, node: ast.BinOp) -> ast.AST:
        self.generic_visit(node)
        if type(node.op) not in _OPERATORS or _is_int_literal(node.left) or _is_int_literal(node.right):
            return node
        return _hook("operate", ast.Constant(_OPERATORS[type(node.op)]), node.left, node.right, at=node)

    def visit_AugAssign(self, node: ast.AugAssign) -> ast.AST:
        self.generic_visit(node)
        if type(node.op) not in _OPERATORS or not isinstance(node.target, ast.Name):
            node.value = _hook("augmented_operand", node.value, at=node.value)
            return node
        name, old = "i" + _OPERATORS[type(node.op)].rstrip("_"), ast.Name(node.target.id, ast.Load())
        new = _hook("operate", ast.Constant(name), ast.copy_location(old, node), node.value, at=node)
        return ast.copy_location(ast.Assign([node.target], new), node)

    def visit_Set(self, node: ast.Set) -> ast.AST:
        self.generic_visit(node)
        if all(isinstance(each, ast.Constant) for each in node.elts):
            return node
        return _hook("set_display", ast.copy_location(ast.List(node.elts, ast.Load()), node), at=node)

    def visit_SetComp(self, node: ast.SetComp) -> ast.AST:
        self.generic_visit(node)
        return _hook("set_display", ast.copy_location(ast.ListComp(node.elt, node.generators), node), at=node)

    def visit_Subscript(self, node: ast.Subscript) -> ast.AST:
        self.generic_visit(node)
        if not isinstance(node.slice, ast.Constant | ast.Slice):
            node.value = _hook("subscripted", node.value, at=node.value)
        return node

    def visit_Compare(self, node: ast.Compare) -> ast.AST:
        self.generic_visit(node)
        operands = node.left, *node.comparators
        if any(isinstance(op, ast.Is | ast.IsNot) for op in node.ops):
            if len(node.ops) == 1:
                return _hook("identity_test", *operands, ast.Constant(type(node.ops[0]) is ast.Is), at=node)
            node.left, *node.comparators = (_hook("identity_operand", each, at=each) for each in operands)
        elif len(operands) == 2 and _is_int_literal(operands[1]):
            pass  # an int is neither a tolerance nor a float, so Python's own comparison is right
        elif all(type(op) in _RELATIONS for op in node.ops):
            node.left, *node.comparators = (_hook("ComparisonOperand", each, at=each) for each in operands)
        return node

    def visit_List(self, node: ast.List) -> ast.AST:
        self.generic_visit(node)
        if not isinstance(node.ctx, ast.Load) or not any(isinstance(each, ast.Starred) for each in node.elts):
            return node
        parts = (
            _hook("starred_items", each.value, at=each)
            if isinstance(each, ast.Starred)
            else ast.List([each], ast.Load())
            for each in node.elts
        )
        return _hook("list_display", *parts, at=node)

    def visit_ExceptHandler(self, node: ast.ExceptHandler) -> ast.AST:
        self.generic_visit(node)
        node.body.insert(0, ast.copy_location(ast.Expr(_hook("enter_handler", at=node)), node))
        return node

    def visit_IfExp(self, node: ast.IfExp) -> ast.AST:
        test, constants = node.test, all(isinstance(each, ast.Constant) for each in (node.body, node.orelse))
        names = _RELATIONS | _MEMBERSHIP
        if constants and isinstance(test, ast.Compare) and len(test.ops) == 1 and type(test.ops[0]) in names:
            relation = ast.Constant(names[type(test.ops[0])])
            operands = map(self.visit, (test.left, test.comparators[0]))
            return _hook("conditional", relation, *operands, node.body, node.orelse, at=node)
        return self.generic_visit(node)

    def visit_Match(self, node: ast.Match) -> ast.AST:
        patterns = (each for case in node.cases for each in ast.walk(case.pattern))
        classes = [each.cls for each in patterns if isinstance(each, ast.MatchClass)]
        node.subject = _hook("match_subject", self.visit(node.subject), *classes, at=node.subject)
        for case in node.cases:
            case.guard, case.body = case.guard and self.visit(case.guard), [self.visit(each) for each in case.body]
        return node

    def _visit_comprehension(self, node: ast.ListComp | ast.GeneratorExp) -> ast.AST:
        """Turn a comprehension into a function of its first iterable, which the hook may apply item by item."""
        first = node.generators[0]
        can_be_wrapped = self._in_function and isinstance(first.target, ast.Name) and not _has(node, _EFFECTS)
        can_be_wrapped &= not any(each.is_async for each in node.generators) and "super" not in ast.dump(node)
        filters = bool(first.ifs) or len(node.generators) > 1
        branches = filters or _has(node.elt, ast.Compare)
        self.generic_visit(node)
        if not can_be_wrapped:
            return node
        items, first.iter = first.iter, ast.Name(_ITEMS, ast.Load())
        body = ast.Lambda(ast.arguments([], [ast.arg(_ITEMS)], None, [], [], None, []), node)
        flags = (isinstance(node, ast.GeneratorExp), filters, branches)
        return _hook("evaluate_comprehension", ast.copy_location(body, node), items, *map(ast.Constant, flags), at=node)

    visit_ListComp = visit_GeneratorExp = _visit_comprehension


def _lambdas(tree: ast.Module) -> list[tuple[int, ast.Lambda]]:
    """Return each lambda in the tree, with the made-up line number that tells it apart."""
    return list(enumerate((node for node in ast.walk(tree) if isinstance(node, ast.Lambda)), _LAMBDA_LINES))


@cache
def _lambdas_in(text: str) -> list[tuple[int, ast.Lambda]]:
    return _lambdas(parse(text))


def _single_returns(tree: ast.Module) -> Iterator[tuple[str, int]]:
    """Yield the name and first line of each function whose body is one `return`, with no `:=`, `yield` or `await`."""
    for node in ast.walk(tree):
        if isinstance(node, ast.FunctionDef) and not _has(node, _EFFECTS):
            *before, last = node.body
            if isinstance(last, ast.Return) and len(before) == (ast.get_docstring(node) is not None):
                yield node.name, min([node.lineno, *(each.lineno for each in node.decorator_list)])


@cache
def _compiled(text: str, filename: str, flags: int, hooks: object) -> dict[tuple[str, int], CodeType]:
    """Rewrite and compile a file's text. Return the code of each function, by its name and first line."""
    tree = parse.__wrapped__(text)
    expressions = set(_single_returns(tree))
    lambdas = list(_lambdas(tree))
    tree = ast.fix_missing_locations((rewriter := _Rewriter()).visit(tree))
    for line, node in (each for each in lambdas if each[1] in rewriter.visited):
        node.lineno = node.end_lineno = line
        node.col_offset = node.end_col_offset = 0

    codes = list(codes_in(_with_hooks(compile_quietly(tree, filename, flags), hooks)))
    _rewritten.update((id(code), code) for code in codes)
    _expressions.update(
        id(code) for code in codes if code.co_name == "<lambda>" or (code.co_name, code.co_firstlineno) in expressions
    )
    return {(code.co_name, code.co_firstlineno): code for code in codes}


def _with_hooks(constant: Any, hooks: object) -> Any:
    """Return a code object, or a constant of one, with the module of hooks in place of its placeholder."""
    if isinstance(constant, CodeType):
        return constant.replace(co_consts=tuple(_with_hooks(each, hooks) for each in constant.co_consts))
    return hooks if type(constant) is str and constant == _HOOKS else constant


def _line_of_lambda(code: CodeType, text: str) -> int:
    """Return the made-up line of the innermost lambda whose body holds the code's instructions, or 0 if none does."""
    spans = [
        ((line, column), (end_line, end_column))
        for line, end_line, column, end_column in code.co_positions()
        if line and end_line and column is not None and end_column
    ]

    def holds(body: Any) -> int:
        start, end = (body.lineno, body.col_offset), (body.end_lineno, body.end_col_offset)
        return sum(start <= first and last <= end for first, last in spans)

    scores = {line: holds(node.body) for line, node in _lambdas_in(text) if node.lineno == code.co_firstlineno}
    best = max(scores.values(), default=0)
    return max(line for line in scores if scores[line] == best) if best or len(scores) == 1 else 0


def rewritten(code: CodeType, hooks: object) -> CodeType | None:
    """Return the rewritten version of a function's code, or None if its source cannot be had."""
    if not (text := source_text(code)):
        return None
    line = _line_of_lambda(code, text) if code.co_name == "<lambda>" else code.co_firstlineno
    try:
        new = _compiled(text, code.co_filename, future_flags(code), hooks).get((code.co_name, line))
    except (SyntaxError, ValueError, RecursionError):
        return None
    return new if new is not None and new.co_freevars == code.co_freevars else None
