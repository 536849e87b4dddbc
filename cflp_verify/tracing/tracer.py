"""Turns a mechanism into a `Program`, by running it on symbolic reports once for each path."""

import traceback
from collections.abc import Callable, Iterator, Sequence
from typing import Any, TypeVar

from ..model import clock
from ..model.errors import UnsupportedSetting
from ..model.outcome import Draw, agents_choose
from ..model.setting import Setting
from ..model.user_code import describe_exception, is_followed_frame, raised_at
from ..symbolic import terms
from ..symbolic.paths import BRANCH_LESS, Oracle, Path, Untraceable, explore, give_up
from ..symbolic.profile import agent_report
from ..symbolic.program import Leaf, Program
from ..symbolic.terms import Term
from .arguments import in_container
from .function import MechanismFunction, UserFunction
from .library.draws import enumerate_draws
from .numbers.sizes import AnyNumberOfReports, Size
from .numbers.symbolic import SymbolicReal, symbolic_reports
from .purity_watch import unwatched
from .return_values import AssignmentByRank, read_draws
from .runs import FAILURES, Impure, Mode, Retrace, Run, not_a_function

Value = TypeVar("Value")


def explore_user_code(
    user: UserFunction,
    call: Callable[[Run], Value],
    failed: Callable[[BaseException], Value],
    oracle: Oracle,
    **options: Any,
) -> Iterator[Path[Value]]:
    """Yield every path through `call`, which runs the user's function. See lemma "Paths cover all profiles".

    `failed` gives the value of a path on which the function raises. `options` are further fields of the `Run`.
    """

    def guarded() -> Value:
        with user.running(Mode.TRACE, **options) as run:
            try:
                with user.watch.watching(tracing=True):
                    value = call(run)
            except (RecursionError, MemoryError) as error:
                give_up(f"it ends in {type(error).__name__} on symbolic numbers", _advice_on(error), raised_at(error))
            except FAILURES as error:
                value = failed(error)
        user.watch.require_traceable()
        return value

    try:
        yield from explore(guarded, unwatched(oracle))
    except Untraceable as obstacle:
        obstacle.place = obstacle.place or raised_at(obstacle)
        raise
    except Impure as cause:
        raise not_a_function(user.name, str(cause)) from None


def _advice_on(error: BaseException) -> str:
    """Return advice for a run that ran out of stack or memory. It blames recursion only if user code recursed."""
    codes = [frame.f_code for frame, _ in traceback.walk_tb(error.__traceback__) if is_followed_frame(frame)]
    return "bound the recursion" if len(set(codes)) < len(codes) else "compute with plain numbers, lists and numpy"


def as_term(number: Any) -> Term:
    """Return the term of a symbolic position or of a plain number."""
    return number._term if isinstance(number, SymbolicReal) else terms.term(number)


def trace(mechanism: MechanismFunction, setting: Setting, oracle: Oracle) -> Program:
    """Return the mechanism's program. Raise `Untraceable` if the function does something that terms cannot express."""
    # Half of the time is kept back, so that a function with too many paths can still be tested.
    reserve = clock.remaining() / 2
    size: Any = setting.n
    by_agent = not isinstance(size, Size) and mechanism.reports == "by_agent"
    agents = tuple(map(agent_report, range(size))) if by_agent else ()
    try:
        program = _trace(mechanism, setting, oracle, reserve, agents, shortcuts=True)
    except Retrace:
        program = _trace(mechanism, setting, oracle, reserve, agents)
    return program.without_agent_names(size, oracle) if by_agent else program  # lemma "Symmetric rule"


def _trace(
    mechanism: MechanismFunction,
    setting: Setting,
    oracle: Oracle,
    reserve: float,
    agents: Sequence[Term],
    shortcuts: bool = False,
) -> Program:
    """Trace once, with or without shortcuts. Give up when only `reserve` seconds are left."""
    rule, ascending, types = mechanism.assignment_rule(setting), mechanism.reports == "sorted", mechanism.report_types
    size: Any = setting.n
    reports = [] if isinstance(size, Size) else symbolic_reports(size, ascending, types)

    def call() -> Any:
        x = in_container(reports) if reports else AnyNumberOfReports(size._term, ascending, types)
        return mechanism.call_user(x, setting)

    def leaf(_: Run) -> Leaf:
        draws = [draw for share, value in enumerate_draws(call) for draw in read_draws(value, size, setting.m, share)]
        agents_choose(rule, draws)
        return Leaf(tuple(Draw(as_term(d.probability), tuple(map(as_term, d.locations)), d.assignment) for d in draws))

    paths = []
    for path in explore_user_code(mechanism, leaf, _failed, oracle, agents=agents, shortcuts=shortcuts):
        paths.append(path)
        if clock.remaining() < reserve:
            give_up(f"tracing took half of the time allowed, for {len(paths):,} paths", BRANCH_LESS)
    assignments = [draw.assignment for path in paths for draw in path.value.draws if draw.assignment]
    by_rank = any(isinstance(each, AssignmentByRank) for each in assignments)
    # A program lists all its assignments in one way. One that sends everyone to the same facility fits both ways.
    if by_rank and not all(isinstance(each, AssignmentByRank) or len(set(each)) == 1 for each in assignments):
        raise Retrace
    return Program(tuple(paths), rule, ascending or by_rank)


def _failed(error: BaseException) -> Leaf:
    # The message is left out: it may hold symbolic numbers, and a replay supplies the real one.
    return Leaf(failure=describe_exception(error, message=False), refuses=isinstance(error, UnsupportedSetting))
