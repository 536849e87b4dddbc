"""Inside a worker: the text of each function that a verdict rests on, for a page that may be asked for later.

Nothing is traced for it, each function is printed once in a scope, and a long one is not printed at all.
"""

from collections.abc import Callable, Iterator
from dataclasses import replace
from functools import partial

from ..model.finding import Finding, PrintedFunction
from ..model.optimum import Total
from ..printing.rule import Rule
from ..printing.source import game_function, mechanism_function
from ..provers.chains.problem import EveryMProblem
from ..provers.rules import AnyProblem, as_outward, game_parts, parameters_taken, scope_of
from .worker_context import WorkerContext

_BUDGET = 400  # addends, or about a screen


def with_listings(context: WorkerContext, finding: Finding) -> Finding:
    if context.request.question.function_role != "mechanism" or "rule" in finding.details:
        return finding
    return replace(
        finding, listings=tuple(dict.fromkeys(each for one in context.used for each in _listings(context, one)))
    )


def _listings(context: WorkerContext, problem: AnyProblem) -> Iterator[PrintedFunction]:
    def listing(role: str, name: str, identity: object, write: Callable[[], str]) -> PrintedFunction:
        if (key := (role, name, id(identity))) not in context.listings:
            context.listings[key] = PrintedFunction(role, name, _text(write))
        return context.listings[key]

    if (traced := problem.trusted_trace) is None:
        return
    yield listing("rule", problem.mechanism.name, traced, partial(_mechanism, problem))
    if isinstance(problem, EveryMProblem):  # agents then pay their distance
        return
    game = problem.game
    for role, function in (
        ("preference", game.preference),
        ("objective", game.objective),
        ("precondition", game.given),
    ):
        if function and _is_own(context, role) and problem.terms.has_traced(role):
            yield listing(role, function.name, function, partial(_game_function, problem, role))


def _is_own(context: WorkerContext, role: str) -> bool:
    """Distances, their sum and their maximum go without saying."""
    request = context.request
    if role == "objective":
        return bool(request.own_objective or getattr(request.question.objective, "name", "") not in list(Total))
    return role != "preference" or request.game_spec.preference is not None


def _mechanism(problem: AnyProblem) -> str:
    if isinstance(problem, EveryMProblem):
        assert problem.trusted_trace is not None
        return mechanism_function(Rule(scope_of(problem), as_outward(problem.trusted_trace), {}), _BUDGET)
    assert problem.trusted_trace is not None
    taken = parameters_taken(problem.parameters, problem.mechanism.params)
    return mechanism_function(Rule(scope_of(problem), problem.trusted_trace, taken), _BUDGET)


def _game_function(problem: AnyProblem, role: str) -> str:
    (part,) = game_parts(problem.terms, [role])
    return game_function(part, scope_of(problem), _BUDGET)


def _text(write: Callable[[], str]) -> str:
    """Empty if it cannot be shown here. Whatever goes wrong with a listing, the verdict stands."""
    try:
        return write()
    except Exception:
        return ""
