"""Prints, inside a worker, each function that a verdict rests on, for an HTML page that may be asked for later.

Nothing is traced for this. Each function is printed once in a scope, and a long one is not printed at all.
"""

from collections.abc import Callable, Iterator
from dataclasses import replace
from functools import partial

from ..model.finding import Finding, PrintedFunction
from ..model.optimum import Total
from ..printing.rule import Rule
from ..printing.source import game_function, mechanism_function
from ..provers.every_m.problem import EveryMProblem
from ..provers.rules import AnyProblem, as_outward, game_parts, parameters_taken, scope_of
from .worker_context import WorkerContext

_MOST_ADDENDS = 400  # in a printed function, which is about a screen


def with_listings(context: WorkerContext, finding: Finding) -> Finding:
    """Attach the text of the functions that the request used, unless it is about an adversary or is `show`."""
    if context.request.question.function_role != "mechanism" or "rule" in finding.details:
        return finding
    listings = [each for problem in context.used for each in _listings(context, problem)]
    return replace(finding, listings=tuple(dict.fromkeys(listings)))


def _listings(context: WorkerContext, problem: AnyProblem) -> Iterator[PrintedFunction]:
    """Yield the printed mechanism of one problem, and the printed functions of its game."""

    def listing(role: str, name: str, identity: object, write: Callable[[], str]) -> PrintedFunction:
        if (key := (role, name, id(identity))) not in context.listings:
            context.listings[key] = PrintedFunction(role, name, _text_or_nothing(write))
        return context.listings[key]

    if (traced := problem.trusted_trace) is None:
        return
    yield listing("rule", problem.mechanism.name, traced, partial(_mechanism_text, problem))
    if isinstance(problem, EveryMProblem):  # agents then pay their distance
        return
    game = problem.game
    for role, function in (
        ("preference", game.preference),
        ("objective", game.objective),
        ("precondition", game.given),
    ):
        if function and _is_worth_printing(context, role) and problem.terms.has_traced(role):
            yield listing(role, function.name, function, partial(_game_function_text, problem, role))


def _is_worth_printing(context: WorkerContext, role: str) -> bool:
    """Return whether a function of the game is anything but the distance, the sum or the maximum."""
    request = context.request
    if role == "objective":
        return bool(request.own_objective or getattr(request.question.objective, "name", "") not in list(Total))
    return role != "preference" or request.game_spec.preference is not None


def _mechanism_text(problem: AnyProblem) -> str:
    assert problem.trusted_trace is not None
    if isinstance(problem, EveryMProblem):
        return mechanism_function(Rule(scope_of(problem), as_outward(problem.trusted_trace), {}), _MOST_ADDENDS)
    taken = parameters_taken(problem.parameters, problem.mechanism.params)
    return mechanism_function(Rule(scope_of(problem), problem.trusted_trace, taken), _MOST_ADDENDS)


def _game_function_text(problem: AnyProblem, role: str) -> str:
    (part,) = game_parts(problem.terms, [role])
    return game_function(part, scope_of(problem), _MOST_ADDENDS)


def _text_or_nothing(write: Callable[[], str]) -> str:
    """Return the text, or an empty one if it cannot be written. A fault in printing must not change a verdict."""
    try:
        return write()
    except Exception:
        return ""
