"""Finds the source behind compiled code, and accepts it only if it compiles to that very code."""

import __future__

import ast
import linecache
import sys
import warnings
from collections.abc import Iterator
from functools import cache
from types import CodeType


def codes_in(code: CodeType) -> Iterator[CodeType]:
    """Yield this code, and that of every function, class and comprehension inside it."""
    yield code
    for constant in code.co_consts:
        if isinstance(constant, CodeType):
            yield from codes_in(constant)


def definitions_at(tree: ast.AST, first_line: int) -> Iterator[ast.AST]:
    """Yield the functions and lambdas that start on this line, or that have a decorator there."""
    for node in ast.walk(tree):
        if isinstance(node, ast.FunctionDef | ast.AsyncFunctionDef | ast.Lambda):
            starts = [node, *getattr(node, "decorator_list", ())]
            if any(each.lineno == first_line for each in starts):
                yield node


def compile_quietly(tree: ast.Module, filename: str, flags: int) -> CodeType:
    with warnings.catch_warnings(action="ignore"):
        code: CodeType = compile(tree, filename, "exec", flags | ast.PyCF_ALLOW_TOP_LEVEL_AWAIT, dont_inherit=True)
    return code


def future_flags(code: CodeType) -> int:
    """Return the compiler's flag for `from __future__ import annotations` if the code has it, and else 0."""
    return code.co_flags & __future__.annotations.compiler_flag


def source_text(code: CodeType) -> str:
    """Return the text of the file that compiles to this code, or "" if there is none or it has since been edited."""
    text, flags = "".join(linecache.getlines(code.co_filename)), future_flags(code)
    ways = ("file", "statements", "pytest") if "_pytest.assertion.rewrite" in sys.modules else ("file", "statements")
    return text if text and any(code in _compiled(text, code.co_filename, flags, way) for way in ways) else ""


@cache
def parse(text: str) -> ast.Module:
    with warnings.catch_warnings(action="ignore"):
        return ast.parse(text)


@cache
def _compiled(text: str, filename: str, flags: int, way: str) -> frozenset[CodeType]:
    """Return all the code that the text compiles to in one of three ways.

    Python compiles an entire "file", a notebook its "statements" one by one, and "pytest" first rewrites every assert.
    """
    try:
        trees = [parse(text)]
        if way == "statements":
            trees = [ast.Module([statement], []) for statement in trees[0].body]
        elif way == "pytest":
            trees = [parse.__wrapped__(text)]
            sys.modules["_pytest.assertion.rewrite"].rewrite_asserts(trees[0], text.encode(), filename)
        return frozenset(code for tree in trees for code in codes_in(compile_quietly(tree, filename, flags)))
    except (SyntaxError, ValueError):
        return frozenset()
