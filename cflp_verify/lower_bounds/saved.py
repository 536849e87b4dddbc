"""Writing what a search found as Python, and checking that very text."""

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


def number(value: Fraction) -> str:
    return str(value) if value.denominator == 1 else f"Number({value.numerator}, {value.denominator})"


def profile_text(profile: Sequence[Fraction]) -> str:
    runs = [(len(list(run)), number(value)) for value, run in groupby(profile)]
    if len(profile) <= 6:
        return f"[{', '.join(map(number, profile))}]"
    return " + ".join(f"[{value}]" + (f" * {count}" if count > 1 else "") for count, value in runs)


def file_text(problem: FixedSizeProblem, bound: Bound, body: Sequence[str], helpers: Sequence[str] = ()) -> str:
    setting = problem.setting
    lines = [f'setting.require(setting.n == {setting.n}, "this proof is for n = {setting.n}.")', *body]
    function = "\n".join(f"    {line}" for line in lines)
    names = "Number, adversary" if "Number(" in function else "adversary"
    flags = shlex.join([*setting.flags(), *bound.flags()])
    game = ", ".join(re.sub(r"[^\w./:-]", "_", each.name) for each in problem.game.functions)
    about = f'"""The {problem.game.measure} is at least {bound.value}, with {flags} ({game})."""'
    return "\n\n\n".join(
        [
            f"from cflp_verify import {names}",
            *helpers,
            f"@adversary\ndef found(unknown, setting):\n    {about}\n{function}\n",
        ]
    )


def as_subject(problem: FixedSizeProblem, text: str) -> FixedSizeProblem:
    """The same game, with the text's `found` as the adversary. The text is the search's own, not a user's."""
    name = f"<found {hash(text):x}>"
    space: dict[str, Any] = {"__name__": "found"}
    linecache.cache[name] = (len(text), None, text.splitlines(keepends=True), name)
    exec(compile(text, name, "exec", dont_inherit=True), space)
    return problem.relative(mechanism=MechanismFunction("found", space["found"]))
