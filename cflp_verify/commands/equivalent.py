"""The command `equivalent`, which decides whether two mechanisms always agree."""

from __future__ import annotations

from argparse import ArgumentParser

from ..api.asking import ask, objective_of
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
from ..questions.kinds.equivalence import Equivalence
from ..questions.sources import source_of
from .flags import FUNCTION_HELP, add_certificates, add_direct, add_setting_and_game


def add_flags(parser: ArgumentParser) -> None:
    parser.add_argument("first", metavar="MECH", help=FUNCTION_HELP)
    parser.add_argument("second", metavar="MECH", help="the mechanism to compare it with")
    add_direct(parser)
    add_setting_and_game(parser)
    add_certificates(parser)


@command
def equivalent(
    first: Function,
    second: Function,
    setting: SettingLike | None = None,
    *,
    direct: bool = False,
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
    certify: bool = False,
    export_lean: File | None = None,
    latex: File | None = None,
) -> Results:
    """Decide whether two mechanisms always build the same facilities and serve each agent at the same place.

    Args:
        first: A function, a built-in name, or a reference such as `"mine.py:f"`.
        second: The mechanism to compare it with, in the same form.
        direct: Whether to use no reduction, and give the solver a variable for every agent.

    Returns:
        A result for each setting. A `refuted` one has a profile on which the two differ in `witness`.

    Example:
        >>> from cflp_verify import equivalent
        >>> [result.verdict for result in equivalent("median", "leftmost", n="2..3")]
        ['proved', 'refuted']
    """
    shared = shared_keywords(locals())
    question = Equivalence("equivalent", other=source_of(second, params), objective=objective_of(shared))
    return ask(first, [question], shared, direct=direct)
