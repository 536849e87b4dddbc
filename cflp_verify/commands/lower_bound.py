"""`lower-bound`: what an adversary forces, and the search for one."""

import ast
from argparse import ArgumentParser
from typing import Unpack

from ..api.asking import Function, Params, ask, objective_in, sweep_of
from ..api.results import File, Interrupted, Results
from ..api.running import Keywords, SettingLike, errors_as_results
from ..model.errors import InputError
from ..questions.kinds.lower_bounds import LowerBound, class_of
from ..questions.sources import source_of
from .flags import FUNCTION, add_class, add_setting_and_game
from .saving import check_target, save_text


def add_flags(parser: ArgumentParser) -> None:
    parser.add_argument("adversary", metavar="ADVERSARY", nargs="?", help=f"{FUNCTION} (default: search for one)")
    parser.set_defaults(operands=[])
    parser.add_argument("--at-least", metavar="EXPR", help="the bound (default, in a search: the best in the time)")
    parser.add_argument("--save", metavar="FILE.py", help="write the adversary that was found, as the function found")
    parser.add_argument("--mechanism", metavar="MECH", help="a mechanism that may refute the bound")
    add_class(parser)
    add_setting_and_game(parser)


@errors_as_results
def lower_bound(
    adversary: Function | None = None,
    setting: SettingLike = None,
    cost: Function | None = None,
    *,
    at_least: object = None,
    anonymous: bool = False,
    free: bool = False,
    randomized: bool = False,
    mechanism: Function | None = None,
    save: File | None = None,
    params: Params = None,
    **keywords: Unpack[Keywords],
) -> Results:
    """Whether the adversary forces every truthful mechanism to a ratio of `at_least`. With none, search for one."""
    kind = class_of({"anonymous": anonymous, "free": free, "randomized": randomized}.get)
    rival = None if mechanism is None else source_of(mechanism, params)
    question = LowerBound.of(
        objective_in(keywords, cost), bool(keywords.get("additive")), at_least, kind, adversary is None, rival
    )
    if save is not None:
        if len(sweep_of(setting, params, keywords).settings) > 1 or not (adversary is None or randomized):
            raise InputError("save needs a search, in one setting")
        check_target(save, "adversary", _is_only_an_adversary)
    try:
        return _saved(ask([] if adversary is None else adversary, [question], setting, params, keywords), save)
    except Interrupted as stop:
        _saved(stop.results, save)
        raise


def _is_only_an_adversary(module: ast.Module) -> bool:
    names = [getattr(each, "name", getattr(each, "module", "")) for each in module.body]
    return names in (["cflp_verify", "moved", "found"], ["cflp_verify", "found"])


def _saved(results: Results, file: File | None) -> Results:
    if file is None or not len(results):
        return results
    return save_text(results, file, results[0].details.get("adversary"), "found", "No adversary was found")
