"""The syntax tree behind a piece of compiled code, where the source at hand is shown to be that code's own."""

import __future__

import ast
import linecache
import sys
import warnings
from collections.abc import Iterator
from functools import cache
from types import CodeType


def codes_in(code: CodeType) -> Iterator[CodeType]:
    yield code
    for constant in code.co_consts:
        if isinstance(constant, CodeType):
            yield from codes_in(constant)


def compile_quietly(tree: ast.Module, filename: str, flags: int) -> CodeType:
    with warnings.catch_warnings(action="ignore"):
        code: CodeType = compile(tree, filename, "exec", flags | ast.PyCF_ALLOW_TOP_LEVEL_AWAIT, dont_inherit=True)
    return code


def future_flags(code: CodeType) -> int:
    return code.co_flags & __future__.annotations.compiler_flag


def source_text(code: CodeType) -> str:
    """The text that compiles to this code. It is empty where there is none, or the file has since been edited."""
    text, flags = "".join(linecache.getlines(code.co_filename)), future_flags(code)
    ways = ("file", "statements", "pytest") if "_pytest.assertion.rewrite" in sys.modules else ("file", "statements")
    return text if text and any(code in _compiled(text, code.co_filename, flags, way) for way in ways) else ""


@cache
def parse(text: str) -> ast.Module:
    with warnings.catch_warnings(action="ignore"):
        return ast.parse(text)


@cache
def _compiled(text: str, filename: str, flags: int, way: str) -> frozenset[CodeType]:
    """Python compiles a file as a whole, a notebook each statement alone, and pytest first rewrites every assert."""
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
