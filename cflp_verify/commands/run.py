"""`run`: one profile."""

from argparse import ArgumentParser
from collections.abc import Sequence
from typing import Any, Unpack

from ..api.asking import Function, Params, ask, objective_in, sweep_of
from ..api.results import File, Results
from ..api.running import Keywords, SettingLike, errors_as_results
from ..model.errors import InputError, choose
from ..model.profile_files import read_profile_or_file
from ..questions.game_spec import read_objective
from ..questions.kinds.runs import Run
from ..tracing.input_types import REPORTS_AS
from .flags import FUNCTION, add_setting_and_game


def add_flags(parser: ArgumentParser) -> None:
    parser.add_argument("operands", metavar="MECH", nargs=1, help=FUNCTION)
    positions = "positions, as in 0,1/2,2.5 (3@0 is three agents at 0), or a file with one column"
    parser.add_argument("--profile", required=True, help=positions)
    parser.add_argument(
        "--reports-as", metavar="fraction|float|int|array", help="the type that code which asks is told"
    )
    add_setting_and_game(parser)


@errors_as_results
def run(
    mechanism: Function,
    setting: SettingLike = None,
    profile: File | Sequence[Any] | None = None,
    *,
    params: Params = None,
    reports_as: str | None = None,
    **keywords: Unpack[Keywords],
) -> Results:
    """The outcome, values and optimum on one profile, in `outcome`. With no size given, n is the profile's."""
    positions = read_profile_or_file(profile)
    if not positions:
        raise InputError("the profile is empty")
    given: dict[str, Any] = dict(keywords)
    if setting is None and not any(given.get(key) is not None for key in ("n", "k", "capacities")):
        given["n"] = len(positions)
    if len(sweep_of(setting, params, given).settings) > 1:
        raise InputError("run takes one setting, not a range")
    kind = choose("value of reports_as", reports_as, REPORTS_AS) if reports_as else ""
    asked, additive = objective_in(given), bool(given.get("additive"))
    question = Run(
        "run", profile=positions, objective=asked or read_objective("social"), additive=additive, asked=bool(asked)
    )
    return ask(mechanism, [question], setting, params, given, reports_as=kind)
