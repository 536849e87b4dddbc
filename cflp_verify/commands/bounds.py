"""The command `bounds`, which compares the best lower bound with the best verified mechanism."""

from __future__ import annotations

from argparse import ArgumentParser
from collections.abc import Sequence

from ..api.asking import as_list, ask, objective_of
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
from ..api.results import Results
from ..questions.kinds.gaps import Gap
from ..questions.sources import source_of
from .flags import FUNCTION_HELP, add_certificates, add_mechanism_class, add_setting_and_game


def add_flags(parser: ArgumentParser) -> None:
    parser.add_argument("--mechanism", metavar="MECH", action="append", help=f"one more to try: {FUNCTION_HELP}")
    add_mechanism_class(parser)
    add_setting_and_game(parser)
    add_certificates(parser)


@command
def bounds(
    setting: SettingLike | None = None,
    cost: Function | None = None,
    *,
    anonymous: bool = False,
    free: bool = False,
    randomized: bool = False,
    mechanism: Function | Sequence[Function] | None = None,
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
    """Decide whether the best lower bound that a search finds meets the ratio of the best verified mechanism.

    Args:
        anonymous: Whether only anonymous mechanisms count: those in which agents who swap reports swap costs.
        free: Whether agents use the facility nearest their true position, whatever the mechanism assigns.
        randomized: Whether all randomized mechanisms that are truthful in expectation count.
        mechanism: A mechanism, or a list of them, to try beside the built-in ones.

    Returns:
        A result for each setting, with the two bounds in `lower` and `upper`. Where they meet, the verdict is
        `proved` and `value` is the best possible ratio. Where a gap is left, the verdict is `unknown`.

    Example:
        >>> from cflp_verify import bounds
        >>> results = bounds(n=2, objective="max")
        >>> results.verdict, results.lower, results.upper
        ('proved', Fraction(2, 1), Fraction(2, 1))
    """
    shared = shared_keywords(locals())
    mechanism_class = {"anonymous": anonymous, "free": free, "randomized": randomized}
    candidates = [] if mechanism is None else [source_of(each, params) for each in as_list(mechanism)]
    question = Gap.between(objective_of(shared), bool(additive), mechanism_class.get, candidates)
    return ask([], [question], shared)
