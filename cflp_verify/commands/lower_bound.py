"""The command `lower-bound`, which checks what an adversary forces, or searches for one."""

from __future__ import annotations

import ast
from argparse import ArgumentParser

from ..api.asking import ask, objective_of, sweep_of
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
from ..api.results import Interrupted, Results
from ..model.errors import InputError
from ..questions.kinds.lower_bounds import LowerBound, class_of
from ..questions.sources import source_of
from .flags import FUNCTION_HELP, add_certificates, add_mechanism_class, add_setting_and_game
from .saving import check_target, save_text


def add_flags(parser: ArgumentParser) -> None:
    parser.add_argument("adversary", metavar="ADVERSARY", nargs="?", help=f"{FUNCTION_HELP} (default: search for one)")
    parser.add_argument("--at-least", metavar="EXPR", help="the bound (default, in a search: the best in the time)")
    parser.add_argument("--save", metavar="FILE.py", help="write the adversary that was found, as the function found")
    parser.add_argument("--mechanism", metavar="MECH", help="a mechanism that may refute the bound")
    add_mechanism_class(parser)
    add_setting_and_game(parser)
    add_certificates(parser)


@command
def lower_bound(
    adversary: Function | None = None,
    setting: SettingLike | None = None,
    cost: Function | None = None,
    *,
    at_least: object = None,
    anonymous: bool = False,
    free: bool = False,
    randomized: bool = False,
    mechanism: Function | None = None,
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
    certify: bool = False,
    export_lean: File | None = None,
    latex: File | None = None,
) -> Results:
    """Prove that no truthful mechanism has a ratio below a bound, by a given adversary or by searching for one.

    An adversary is a function that asks an unknown mechanism about profiles, and may choose each profile from the
    earlier answers.

    Args:
        adversary: A function, a built-in name, or a reference such as `"mine.py:f"`. With none, one is searched for.
        at_least: The bound: a number, or a formula in the sizes. An adversary needs one. A search without one proves
            the best bound that it finds before the time-out.
        anonymous: Whether only anonymous mechanisms count: those in which agents who swap reports swap costs.
        free: Whether agents use the facility nearest their true position, whatever the mechanism assigns.
        randomized: Whether all randomized mechanisms that are truthful in expectation count.
        mechanism: A mechanism that may refute the bound, by being in the class and having a lower ratio.
        save: A `.py` file in which to write the adversary that a search finds, as the function `found`.

    Returns:
        A result for each setting. The verdict `not-forced` says that some mechanism escapes the adversary, which
        leaves the bound open.

    Example:
        >>> from cflp_verify import lower_bound
        >>> lower_bound(n=2, objective="max", at_least=2).verdict
        'proved'
        >>> lower_bound(n=2, objective="max", at_least=3, mechanism="median").verdict
        'refuted'
    """
    shared = shared_keywords(locals())
    mechanism_class = class_of({"anonymous": anonymous, "free": free, "randomized": randomized}.get)
    candidate = None if mechanism is None else source_of(mechanism, params)
    searches = adversary is None
    question = LowerBound.of(objective_of(shared), bool(additive), at_least, mechanism_class, searches, candidate)
    if save is not None:
        if len(sweep_of(shared).settings) > 1 or not (searches or randomized):
            raise InputError("save needs a search, in one setting")
        check_target(save, "adversary", _is_only_an_adversary)
    try:
        return _saved(ask([] if adversary is None else adversary, [question], shared), save)
    except Interrupted as stop:
        _saved(stop.results, save)  # the best adversary so far is worth keeping
        raise


def _is_only_an_adversary(module: ast.Module) -> bool:
    """Return whether a file has just the import and the functions that `save` writes."""
    names = [getattr(each, "name", getattr(each, "module", "")) for each in module.body]
    return names in (["cflp_verify", "moved", "found"], ["cflp_verify", "found"])


def _saved(results: Results, file: File | None) -> Results:
    """Write the adversary that was found, if a file is given, and return the results with a remark on that."""
    if file is None or len(results) == 0:
        return results
    return save_text(results, file, results[0].details.get("adversary"), "found", "No adversary was found")
