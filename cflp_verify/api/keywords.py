"""The keyword arguments that the public functions share: their types, their descriptions, and the check of their names.

Each public function lists the keywords in its own signature, so that editors and `help` show them. To add a shared
keyword, describe it here, add it to those signatures, and add its flag in `commands/flags.py`. The tests in
tests/api/test_signatures.py fail until all three agree.
"""

import inspect
import os
import textwrap
from collections.abc import Callable, Collection, Mapping, Sequence
from functools import wraps
from typing import Any, TypeVar, cast

from ..model import limits
from ..model.errors import InputError, unknown_name
from ..model.setting import Setting
from ..workers.options import Progress as Progress
from .evidence import read_evidence, require_possible, write_evidence
from .results import Interrupted, Results, input_error

Function = str | Callable[..., Any]
File = str | os.PathLike[str]
SettingLike = Setting | Mapping[str, Any]
Size = int | str | Sequence[int]
Capacities = str | Sequence[Size | None]
Points = str | Sequence[Any]
Params = Mapping[str, Any]
Every = str | Sequence[str] | Mapping[str, int | None]

SharedKeywords = Mapping[str, Any]
Command = TypeVar("Command", bound=Callable[..., Results])

SETTING_KEYWORDS = {
    "setting": "A `Setting`, or a dict of the other keywords of this group. Give either this or those keywords.",
    "n": 'The number of agents; by default the total capacity. A size is a number, a range such as `"2..5"`, a list '
    'of numbers, or a symbolic size such as `"n"`, which stands for every positive whole number.',
    "m": "The number of facilities; by default 1, or one for each of the capacities.",
    "k": "The capacity of every facility. By default there are no capacities.",
    "capacities": "The capacity of each facility, in order, as in `[4, 3]`.",
    "domain": "The interval in which the reports lie, as in `(0, 1)`; by default the whole line.",
    "sites": 'The points at which facilities may stand. Letters, as in `"a,b"`, stand for every ascending choice.',
    "where": 'A condition that selects the sizes to cover, as in `"k >= 2"`.',
}
GAME_KEYWORDS = {
    "preference": "What an agent wants: a built-in name or a function. By default an agent pays its distance.",
    "objective": 'What the designer wants: a built-in name or a function; by default `"social"`, the sum.',
    "cost": "Another name for `objective`.",
    "additive": "Whether to measure the difference from the optimum, in place of the ratio to it.",
    "params": "Keyword arguments for the mechanism and for the functions of the game, as a dict.",
    "every": 'The keyword arguments that take every value, as in `"prediction"`; `"phantoms:3"` is a list of three.',
    "given": "A precondition: a function of the profile. Only the true profiles on which it holds are counted.",
}
RUN_KEYWORDS = {
    "timeout": f"The deadline for each result, in seconds; by default {limits.DEFAULT_TIMEOUT_SECONDS:g}.",
    "jobs": "The number of worker processes; by default one for each core.",
    "memory": f"The most memory that a worker may use, in MB; by default {limits.DEFAULT_MEMORY_MB}.",
    "scheduler": "The address of a Dask cluster to run on.",
    "recheck": "Whether cvc5 decides every solver query again.",
    "keep_queries": "Whether the results keep their solver queries, which `Results.export_smt` needs.",
    "progress": "A function that is called with the current activity, the count that is done, and the total.",
}
EVIDENCE_KEYWORDS = {
    "certify": "Whether Lean checks a certificate of each verdict. If it rejects one, that verdict becomes `error`.",
    "export_lean": "A folder in which to write the certificates as Lean files, with an index. This needs no Lean.",
    "latex": "A file in which to write the results as a LaTeX document.",
}
KEYWORD_GROUPS = {
    "Keywords for the setting": SETTING_KEYWORDS,
    "Keywords for the game": GAME_KEYWORDS,
    "Keywords for running": RUN_KEYWORDS,
    "Keywords for evidence": EVIDENCE_KEYWORDS,
}


def shared_keywords(arguments: Mapping[str, Any]) -> dict[str, Any]:
    """Return the shared keywords among a public function's arguments, which it passes as `locals()`."""
    return {name: arguments[name] for group in KEYWORD_GROUPS.values() for name in group if name in arguments}


def command(function: Command) -> Command:
    """Make a public function return bad input as an `error` and write its evidence, and complete its docstring."""
    parameters = inspect.signature(function).parameters.values()
    known = [each.name for each in parameters if each.kind is not each.VAR_POSITIONAL]

    @wraps(function)
    def checked(*arguments: Any, **keywords: Any) -> Results:
        try:
            _require_known(keywords, known)
            wanted = read_evidence(keywords)
        except InputError as error:
            return input_error(error)
        try:
            require_possible(wanted)
            results = function(*arguments, **keywords)
        except InputError as error:
            results = input_error(error)
            write_evidence(Results(results), wanted)  # or an earlier run's would stand. A failure adds no second error
            return results
        except Interrupted as stop:
            write_evidence(stop.results, wanted)
            raise
        return write_evidence(results, wanted)

    checked.__doc__ = _with_shared_keywords(inspect.getdoc(function) or "", known)
    return cast(Command, checked)


def _require_known(given: Collection[str], known: Collection[str]) -> None:
    for name in given:
        if name not in known:
            raise InputError(unknown_name("argument", name, known))


def _with_shared_keywords(docstring: str, known: Collection[str]) -> str:
    sections = [docstring]
    for title, group in KEYWORD_GROUPS.items():
        entries = [
            textwrap.fill(f"{name}: {description}", 110, initial_indent=" " * 4, subsequent_indent=" " * 8)
            for name, description in group.items()
            if name in known
        ]
        if entries:
            sections.append("\n".join([f"{title}:", *entries]))
    return "\n\n".join(sections)
