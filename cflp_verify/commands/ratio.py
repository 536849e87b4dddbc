"""The command `ratio`, which finds approximation ratios and additive errors."""

from __future__ import annotations

from argparse import ArgumentParser
from collections.abc import Sequence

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
from ..questions.kinds.ratios import ApproximationRatio
from .flags import add_certificates, add_mechanisms, add_setting_and_game


def add_flags(parser: ArgumentParser) -> None:
    add_mechanisms(parser)
    parser.add_argument("--equals", metavar="EXPR", help='the claimed ratio, as in "k*floor(m/2) + 1"')
    parser.add_argument("--at-most", metavar="EXPR", help="a claimed upper bound")
    add_setting_and_game(parser)
    add_certificates(parser)


@command
def ratio(
    mechanisms: Function | Sequence[Function],
    setting: SettingLike | None = None,
    cost: Function | None = None,
    *,
    equals: object = None,
    at_most: object = None,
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
    """Find the exact approximation ratio of mechanisms, or decide a claim about it.

    Args:
        mechanisms: A function, a built-in name, a reference such as `"mine.py:f"`, or a list of these.
        equals: The claimed ratio: a number, or a formula in the sizes such as `"k*floor(m/2) + 1"`.
        at_most: A claimed upper bound on the ratio, in the same form. Give at most one of these two.
        direct: Whether to use no reduction, and give the solver a variable for every agent.

    Returns:
        A result for each mechanism and setting. The ratio is in `value`, and `attained` says whether some profile
        reaches it.

    Example:
        >>> from cflp_verify import ratio
        >>> ratio("median", n=3, objective="max").value
        Fraction(2, 1)
        >>> ratio("leftmost", n="2..4", equals="n - 1").verdict
        'proved'
    """
    shared = shared_keywords(locals())
    question = ApproximationRatio.of(objective_of(shared), bool(additive), equals, at_most)
    return ask(mechanisms, [question], shared, direct=direct)
