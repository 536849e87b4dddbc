"""The command `show`, which prints the rule that the provers are given."""

from __future__ import annotations

from argparse import ArgumentParser
from collections.abc import Sequence
from dataclasses import replace

from ..api.asking import as_list, ask, objective_of, sweep_of
from ..api.keywords import (
    Capacities,
    Every,
    File,
    Function,
    Params,
    Points,
    Progress,
    SettingLike,
    Size,
    command,
    shared_keywords,
)
from ..api.results import Results, input_error
from ..model.errors import InputError
from ..printing.source import FUNCTIONS, is_only_a_saved_rule
from ..questions.kinds.showing import Show
from .flags import FUNCTION_HELP, add_setting_and_game
from .saving import check_target, save_text


def add_flags(parser: ArgumentParser) -> None:
    parser.add_argument("mechanisms", metavar="MECH", nargs="+", help=FUNCTION_HELP)
    parser.add_argument("--save", metavar="FILE.py", help="write the rule, as the function rule")
    add_setting_and_game(parser)


@command
def show(
    mechanisms: Function | Sequence[Function],
    setting: SettingLike | None = None,
    *,
    save: File | None = None,
    n: Size | None = None,
    m: Size | None = None,
    k: Size | None = None,
    capacities: Capacities | None = None,
    domain: Points | None = None,
    sites: Points | None = None,
    where: str | None = None,
    preference: Function | None = None,
    objective: Function | None = None,
    cost: Function | None = None,
    additive: bool = False,
    params: Params | None = None,
    every: Every | None = None,
    given: Function | None = None,
    timeout: float | None = None,
    jobs: int | None = None,
    memory: int | None = None,
    scheduler: str | None = None,
    recheck: bool = False,
    keep_queries: bool = False,
    progress: Progress | None = None,
    latex: File | None = None,
) -> Results:
    """Return the rule that the provers are given for a mechanism, as short Python, with any functions of the game.

    Args:
        mechanisms: A function, a built-in name, a reference such as `"mine.py:f"`, or a list of these.
        save: A `.py` file in which to write the rule, as a function `rule` for this one setting.

    Returns:
        A result for each mechanism and setting, with the text in `rule`. Here `proved` says only that the rule
        agreed with the function on the points that were run.

    Example:
        >>> from cflp_verify import show
        >>> print(show("median", n=5).rule.splitlines()[-1])
            return x[2]
    """
    shared = shared_keywords(locals())
    if save is not None:
        if len(as_list(mechanisms)) > 1 or len(sweep_of(shared).settings) > 1:
            raise InputError("save needs one mechanism in one setting; a symbolic size, as in -k k, covers every size")
        check_target(save, "rule", is_only_a_saved_rule)
    question = Show("show", objective=objective_of(shared), saved=save is not None)
    results = ask(mechanisms, [question], shared)
    return results if save is None else _saved(results, save)


def _saved(results: Results, file: File) -> Results:
    """Write the rule to the file, and return the results with a remark or an error on that."""
    details = dict(results[0].details)
    text, obstacle = details.pop("file", None), details.pop("unsaved", None)
    results[0] = replace(results[0], details=details)
    if obstacle:
        results += input_error(InputError(f"cannot save to {file}: {obstacle}"))
        return results
    return save_text(results, file, text if results[0].is_proved else None, FUNCTIONS["mechanism"], "There is no rule")
