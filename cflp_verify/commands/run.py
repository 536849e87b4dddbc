"""The command `run`, which runs a mechanism on one profile."""

from __future__ import annotations

from argparse import ArgumentParser
from collections.abc import Sequence
from typing import Any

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
from ..api.results import Results
from ..model.errors import InputError, choose
from ..model.profile_files import read_profile_or_file
from ..questions.game_spec import read_objective
from ..questions.kinds.runs import OutcomeOnProfile
from ..tracing.input_types import REPORTS_AS
from .flags import FUNCTION_HELP, add_setting_and_game


def add_flags(parser: ArgumentParser) -> None:
    parser.add_argument("mechanism", metavar="MECH", help=FUNCTION_HELP)
    positions = "positions, as in 0,1/2,2.5 (3@0 is three agents at 0), or a file with one column"
    parser.add_argument("--profile", required=True, help=positions)
    parser.add_argument(
        "--reports-as", metavar="fraction|float|int|array", help="the type of the reports, for code that tests it"
    )
    add_setting_and_game(parser)


@command
def run(
    mechanism: Function,
    setting: SettingLike | None = None,
    profile: File | Sequence[Any] | None = None,
    *,
    reports_as: str | None = None,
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
    """Run a mechanism on one profile, and compute the agents' costs and the optimum.

    If no size is given, n is the length of the profile.

    Args:
        mechanism: A function, a built-in name, or a reference such as `"mine.py:f"`.
        profile: The agents' positions: a list of numbers, text such as `"0, 1/2, 3@1"`, or a file with one column.
        reports_as: The type in which the function gets the reports, which matters only to code that tests it:
            `"fraction"`, `"float"`, `"int"` or `"array"`.

    Returns:
        One result, whose `outcome` has the locations, the agents' values and the optimum.

    Example:
        >>> from cflp_verify import run
        >>> outcome = run("leftmost", profile=[0, 1, 4]).outcome
        >>> [int(cost) for cost in outcome.values]
        [0, 1, 4]
        >>> outcome.optimum("social")
        Fraction(4, 1)
    """
    shared = shared_keywords(locals())
    positions = read_profile_or_file(profile)
    if not positions:
        raise InputError("the profile is empty")
    if setting is None and n is None and k is None and capacities is None:
        shared["n"] = len(positions)
    if len(sweep_of(shared).settings) > 1:
        raise InputError("run takes one setting, not a range")
    input_type = choose("value of reports_as", reports_as, REPORTS_AS) if reports_as else ""
    named = objective_of(shared)
    question = OutcomeOnProfile(
        "run",
        profile=positions,
        objective=named or read_objective("social"),
        additive=bool(additive),
        objective_was_named=named is not None,
    )
    return ask(mechanism, [question], shared, reports_as=input_type)
