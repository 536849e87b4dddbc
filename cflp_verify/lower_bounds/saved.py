"""Writes what a search has found as a Python file, and loads that text so that the very same text is checked."""

import linecache
import re
import shlex
from collections.abc import Sequence
from fractions import Fraction
from itertools import groupby
from typing import Any

from ..provers.problem import FixedSizeProblem
from ..tracing.function import MechanismFunction
from .bound import Bound

_MOST_LISTED = 6  # agents; a longer profile is written as runs of equal positions


def number_text(value: Fraction) -> str:
    """Return a Python expression for an exact number."""
    return str(value) if value.denominator == 1 else f"Number({value.numerator}, {value.denominator})"


def profile_text(profile: Sequence[Fraction]) -> str:
    """Return a Python expression for a profile, such as `[0, 2]` or `[0] * 3 + [2] * 5`."""
    if len(profile) <= _MOST_LISTED:
        return f"[{', '.join(map(number_text, profile))}]"
    runs = [(len(list(run)), number_text(value)) for value, run in groupby(profile)]
    return " + ".join(f"[{value}] * {count}" if count > 1 else f"[{value}]" for count, value in runs)


def file_text(problem: FixedSizeProblem, bound: Bound, body: Sequence[str], helpers: Sequence[str] = ()) -> str:
    """Return a file that defines the helpers, and an adversary named `found` whose body has these lines."""
    setting = problem.setting
    lines = [f'setting.require(setting.n == {setting.n}, "this proof is for n = {setting.n}.")', *body]
    indented = "\n".join(f"    {line}" for line in lines)
    imported = "Number, adversary" if "Number(" in indented else "adversary"
    flags = shlex.join([*setting.flags(), *bound.flags()])
    # The names come from the user, and must not be able to end the docstring.
    game = ", ".join(re.sub(r"[^\w./:-]", "_", each.name) for each in problem.game.functions)
    docstring = f'"""The {problem.game.measure} is at least {bound.value}, with {flags} ({game})."""'
    function = f"@adversary\ndef found(unknown, setting):\n    {docstring}\n{indented}\n"
    return "\n\n\n".join([f"from cflp_verify import {imported}", *helpers, function])


def with_saved_adversary(problem: FixedSizeProblem, text: str) -> FixedSizeProblem:
    """Return the same problem with the text's `found` as its adversary. The text must come from `file_text`."""
    filename = f"<found {hash(text):x}>"
    namespace: dict[str, Any] = {"__name__": "found"}
    # The tracer reads a function's source, and looks for it in this cache.
    linecache.cache[filename] = (len(text), None, text.splitlines(keepends=True), filename)
    exec(compile(text, filename, "exec", dont_inherit=True), namespace)
    return problem.relative(mechanism=MechanismFunction("found", namespace["found"]))
