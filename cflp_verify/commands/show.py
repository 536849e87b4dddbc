"""`show`: the rule that the provers are given."""

from argparse import ArgumentParser
from collections.abc import Sequence
from dataclasses import replace
from typing import Unpack

from ..api.asking import Function, Params, ask, objective_in, several, sweep_of
from ..api.results import File, Results, input_error
from ..api.running import Keywords, SettingLike, errors_as_results
from ..model.errors import InputError
from ..printing.source import FUNCTIONS, is_only_a_saved_rule
from ..questions.kinds.showing import Show
from .flags import FUNCTION, add_setting_and_game
from .saving import check_target, save_text


def add_flags(parser: ArgumentParser) -> None:
    parser.add_argument("targets", metavar="MECH", nargs="+", help=FUNCTION)
    parser.add_argument("--save", metavar="FILE.py", help="write the rule, as the function rule")
    add_setting_and_game(parser)


@errors_as_results
def show(
    mechanisms: Function | Sequence[Function],
    setting: SettingLike = None,
    *,
    save: File | None = None,
    params: Params = None,
    **keywords: Unpack[Keywords],
) -> Results:
    """The rule that the provers are given, as Python text in `.rule`, with any functions of the game.

    The verdict is `proved` if the rule agreed with the function on the points that were run. `save` writes it to a
    file, as a function `rule` for this one setting.

    >>> print(show("median", n=5).rule.splitlines()[-1])
        return x[2]
    """
    if save is not None:
        if len(several(mechanisms)) > 1 or len(sweep_of(setting, params, keywords).settings) > 1:
            raise InputError("save needs one mechanism in one setting; a name, as in -k k, covers every size")
        check_target(save, "rule", is_only_a_saved_rule)
    question = Show("show", objective=objective_in(keywords), saved=save is not None)
    results = ask(mechanisms, [question], setting, params, keywords)
    return results if save is None else _saved(results, save)


def _saved(results: Results, file: File) -> Results:
    details = dict(results[0].details)
    text, obstacle = details.pop("file", None), details.pop("unsaved", None)
    results[0] = replace(results[0], details=details)
    if obstacle:
        results += input_error(InputError(f"cannot save to {file}: {obstacle}"))
        return results
    return save_text(results, file, text if results[0].is_proved else None, FUNCTIONS["mechanism"], "There is no rule")
