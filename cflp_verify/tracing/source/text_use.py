"""Decides whether text made from a symbolic number can influence the result.

`print(f"median {y}")` is harmless, but `if str(y) == "0"` would take a branch that the tracer never sees.
"""

import ast
import linecache
import re
import sys
from functools import cache
from itertools import islice
from types import CodeType, FrameType

from ...model.user_code import is_followed_frame
from ..runs import refusal, refuse
from .rewriting import is_rewritten
from .syntax import parse, source_text

LOGGING_CALLS = ("debug", "info", "warning", "error", "critical", "log")
_DISPLAYS = re.compile(rf"print|warnings\.warn|(\w+\.)*_?(?i:log|logger|logging)\.({'|'.join(LOGGING_CALLS)})")


class UnknownValue:
    """A mixin for numbers whose value a trace does not know.

    Such a number cannot be hashed, pickled, or turned into text that the function then reads.
    """

    __slots__ = ()
    __hash__ = refusal("it hashes a number (as a dict key, or in a cache)", "use lists, and compare with ==")
    __reduce__ = __reduce_ex__ = refusal("it serialises a number", "keep the numbers in lists")

    def __repr__(self) -> str:
        if not only_displayed(sys._getframe(1)):
            refuse("it turns a number into text", "format numbers only inside print(...) or raise ...")
        return "<symbolic>"

    def __str__(self) -> str:
        return repr(self)

    def __format__(self, _spec: str) -> str:
        return repr(self)


def only_displayed(frame: FrameType | None) -> bool:
    """Return whether the user's current statement does nothing with its text but print, log or raise it."""
    while frame is not None and not is_followed_frame(frame):
        frame = frame.f_back
    if frame is None:
        return False
    line, _, column, _ = next(islice(frame.f_code.co_positions(), frame.f_lasti // 2, None))
    return any(start <= (line or 0, column or 0) < end for start, end in _displaying_statements(_source(frame.f_code)))


def _source(code: CodeType) -> str:
    return "".join(linecache.getlines(code.co_filename)) if is_rewritten(code) else source_text(code)


@cache
def _displaying_statements(text: str) -> list[tuple[tuple[int, int], tuple[int, int]]]:
    """Return where each statement that only displays text starts and ends, as lines and columns."""
    nodes = list(ast.walk(parse(text)))
    catches = any(isinstance(node, ast.ExceptHandler) and node.name for node in nodes)
    return [
        ((node.lineno, node.col_offset), (node.end_lineno or 0, node.end_col_offset or 0))
        for node in nodes
        if isinstance(node, ast.stmt) and _displays(node, catches)
    ]


def _displays(statement: ast.stmt, messages_are_caught: bool) -> bool:
    """Return whether a statement only prints, logs or raises. A message that a handler may read does not count."""
    if any(isinstance(node, ast.NamedExpr) for node in ast.walk(statement)):
        return False
    if isinstance(statement, ast.Raise):
        return not messages_are_caught
    if isinstance(statement, ast.Assert):
        formats = any(isinstance(node, ast.JoinedStr | ast.Call | ast.Mod) for node in ast.walk(statement.test))
        return not (messages_are_caught or formats)
    if isinstance(statement, ast.Expr) and isinstance(call := statement.value, ast.Call):
        streams = [ast.unparse(keyword.value) for keyword in call.keywords if keyword.arg == "file"]
        return bool(_DISPLAYS.fullmatch(ast.unparse(call.func))) and set(streams) <= {"sys.stdout", "sys.stderr"}
    return False
