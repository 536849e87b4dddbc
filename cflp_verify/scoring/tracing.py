"""A game's function as one term."""

from collections.abc import Callable, Mapping, Sequence
from typing import Any

from ..model.errors import InputError
from ..model.outcome import Draw
from ..model.user_code import describe_exception
from ..symbolic import terms
from ..symbolic.paths import Oracle, Untraceable
from ..symbolic.program import Leaf, Program
from ..symbolic.terms import Term
from ..symbolic.valuation import Valuation
from ..tracing.function import GameFunction
from ..tracing.numbers.positions import as_exact_number
from ..tracing.runs import Retrace, Run, not_a_function
from ..tracing.tracer import as_term, explore_user_code

Replay = Callable[[Valuation], Any]  # what the function itself returns at a point


def _program(function: GameFunction, call: Callable[[], Any], oracle: Oracle, options: Mapping[str, Any]) -> Program:
    def leaf(_: Run) -> Leaf:
        number = as_exact_number(call())
        return (
            Leaf(failure="returns no number")
            if number is None
            else Leaf((Draw(terms.term(1), (as_term(number),), None),))
        )

    def failed(error: BaseException) -> Leaf:
        return Leaf(failure=f"raises {describe_exception(error, message=False)}")

    return Program(tuple(explore_user_code(function, leaf, failed, oracle, **options)), "", False)


def trace_value(
    function: GameFunction, call: Callable[[], Any], oracle: Oracle, replay: Replay | None, agents: Sequence[Term] = ()
) -> Term:
    """The number that `call` gives, with 1 or 0 for a truth value. A point of each path is replayed."""
    try:
        try:
            program = _program(function, call, oracle, {"agents": tuple(agents), "shortcuts": bool(agents)})
        except Retrace:
            program = _program(function, call, oracle, {"agents": tuple(agents)})
    except Untraceable as obstacle:
        obstacle.cause = f"in {function.name}, {obstacle.cause}"
        raise
    for path in program.paths:
        try:
            real = replay(path.point) if replay else None
        except InputError as error:
            raise Untraceable(str(error), "let it return a number for all arguments") from None
        if path.value.failure:
            raise Untraceable(f"{function.name} {path.value.failure} when traced", "let it return a number")
        if replay and real != path.point.number(path.value.draws[0].locations[0]):
            raise Untraceable(f"{function.name} returns one value on fractions and another when traced")
    function.require_same_handlers()
    if impurity := function.watch.impurity:
        raise not_a_function(function.name, impurity)
    program = program.without_agent_names(len(agents), oracle) if agents else program
    return program.fold(lambda condition: condition, lambda leaf: leaf.draws[0].locations[0])
