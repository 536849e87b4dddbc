"""The command `crosscheck`, which compares the symbolic encoding with the function itself."""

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
from ..questions.kinds.crosschecks import Crosscheck
from .flags import add_mechanisms, add_setting_and_game


def add_flags(parser: ArgumentParser) -> None:
    add_mechanisms(parser)
    add_setting_and_game(parser)


@command
def crosscheck(
    mechanisms: Function | Sequence[Function],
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
    latex: File | None = None,
) -> Results:
    """Test that the formulas which the solver is given agree with runs of the function itself.

    The two are compared on a point of every path through the function, and on generated profiles.

    Args:
        mechanisms: A function, a built-in name, a reference such as `"mine.py:f"`, or a list of these.
        direct: Whether to use no reduction, and give the solver a variable for every agent.

    Returns:
        A result for each mechanism and setting. Here `proved` speaks only of the profiles that were run.

    Example:
        >>> from cflp_verify import crosscheck
        >>> crosscheck("median", n=3).verdict
        'proved'
    """
    shared = shared_keywords(locals())
    question = Crosscheck("crosscheck", objective=objective_of(shared))
    return ask(mechanisms, [question], shared, direct=direct)
