"""Traces a preference, an objective or a precondition into one term."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from typing import Any

from ..model.errors import InputError
from ..model.outcome import Draw
from ..model.user_code import describe_exception
from ..symbolic import terms
from ..symbolic.paths import Oracle, Path, Untraceable
from ..symbolic.program import Leaf, Program
from ..symbolic.terms import Term
from ..symbolic.valuation import Valuation
from ..tracing.function import GameFunction
from ..tracing.numbers.positions import as_exact_number
from ..tracing.runs import Retrace, Run, not_a_function
from ..tracing.trace_check import TraceCheck
from ..tracing.tracer import as_term, explore_user_code

Replay = Callable[[Valuation], Any]  # what the function itself returns at a point


def trace_value(
    function: GameFunction, call: Callable[[], Any], oracle: Oracle, replay: Replay | None, agents: Sequence[Term] = ()
) -> Term:
    """Returns the number that `call` gives, as a term; a truth value becomes 1 or 0.

    With `replay`, the trace is compared with a real run at one point of each path.
    """
    program = _trace(function, call, oracle, tuple(agents))
    if replay:
        _ValueCheck(function, replay).require_agreement(program.paths)
    for path in program.paths:
        _require_a_number(function, path.value)
    function.require_same_handlers()
    if impurity := function.watch.impurity:
        raise not_a_function(function.name, impurity)
    if agents:
        program = program.without_agent_names(len(agents), oracle)
    return program.fold(lambda condition: condition, _number_in)


def _trace(function: GameFunction, call: Callable[[], Any], oracle: Oracle, agents: tuple[Term, ...]) -> Program:
    """Traces with the shortcuts that treat the agents alike, and again without them if they prove not to apply."""
    try:
        try:
            return _program(function, call, oracle, {"agents": agents, "shortcuts": bool(agents)})
        except Retrace:
            return _program(function, call, oracle, {"agents": agents})
    except Untraceable as obstacle:
        obstacle.cause = f"in {function.name}, {obstacle.cause}"
        raise


def _program(function: GameFunction, call: Callable[[], Any], oracle: Oracle, options: Mapping[str, Any]) -> Program:
    """Returns a program in which each leaf holds the function's number, stored as its only location."""

    def leaf(_: Run) -> Leaf:
        number = as_exact_number(call())
        if number is None:
            return Leaf(failure="returns no number")
        return Leaf((Draw(terms.term(1), (as_term(number),), None),))

    def failed(error: BaseException) -> Leaf:
        return Leaf(failure=f"raises {describe_exception(error, message=False)}")

    return Program(tuple(explore_user_code(function, leaf, failed, oracle, **options)), "", False)


def _number_in(leaf: Leaf) -> Term:
    return leaf.draws[0].locations[0]


def _require_a_number(function: GameFunction, leaf: Leaf) -> None:
    if leaf.failure:
        raise Untraceable(f"{function.name} {leaf.failure} when traced", "let it return a number")


@dataclass
class _ValueCheck(TraceCheck[Path[Leaf], Any]):
    """A comparison of a game function's trace with real runs, at the point that comes with each path."""

    function: GameFunction
    replay: Replay

    def run(self, path: Path[Leaf]) -> Any:
        try:
            return self.replay(path.point)
        except InputError as error:
            raise Untraceable(str(error), "let it return a number for all arguments") from None

    def evaluate(self, path: Path[Leaf]) -> Any:
        _require_a_number(self.function, path.value)
        return path.point.number(_number_in(path.value))

    def compare(self, path: Path[Leaf], real: Any, traced: Any) -> str:
        if real == traced:
            return ""
        return f"{self.function.name} returns one value on fractions and another when traced"
