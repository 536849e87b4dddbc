"""Inside a worker: the text of each function that a verdict rests on, for a page that may be asked for later.

Nothing is traced for it, each function is printed once in a scope, and a long one is not printed at all.
"""

from collections.abc import Callable, Iterator
from dataclasses import replace
from functools import partial

from ..model.finding import Finding, Listing
from ..model.optimum import Total
from ..printing.rule import Rule
from ..printing.source import game_function, mechanism_function
from ..provers.chains.subject import WideSubject
from ..provers.rules import AnySubject, as_outward, game_parts, parameters_taken, scope_of
from .bench import Bench

_BUDGET = 400  # addends, or about a screen


def with_listings(bench: Bench, finding: Finding) -> Finding:
    if bench.request.question.subject_key != "mechanism" or "rule" in finding.details:
        return finding
    return replace(finding, listings=tuple(dict.fromkeys(each for one in bench.used for each in _listings(bench, one))))


def _listings(bench: Bench, subject: AnySubject) -> Iterator[Listing]:
    def listing(role: str, name: str, identity: object, write: Callable[[], str]) -> Listing:
        if (key := (role, name, id(identity))) not in bench.listings:
            bench.listings[key] = Listing(role, name, _text(write))
        return bench.listings[key]

    if (traced := subject.trusted_trace) is None:
        return
    yield listing("rule", subject.mechanism.name, traced, partial(_mechanism, subject))
    if isinstance(subject, WideSubject):  # agents then pay their distance
        return
    game = subject.game
    for role, function in (
        ("preference", game.preference),
        ("objective", game.objective),
        ("precondition", game.given),
    ):
        if function and _is_own(bench, role) and subject.terms.has_traced(role):
            yield listing(role, function.name, function, partial(_game_function, subject, role))


def _is_own(bench: Bench, role: str) -> bool:
    """Distances, their sum and their maximum go without saying."""
    request = bench.request
    if role == "objective":
        return bool(request.own_objective or getattr(request.question.objective, "name", "") not in list(Total))
    return role != "preference" or request.rules.preference is not None


def _mechanism(subject: AnySubject) -> str:
    if isinstance(subject, WideSubject):
        assert subject.trusted_trace is not None
        return mechanism_function(Rule(scope_of(subject), as_outward(subject.trusted_trace), {}), _BUDGET)
    assert subject.trusted_trace is not None
    taken = parameters_taken(subject.parameters, subject.mechanism.params)
    return mechanism_function(Rule(scope_of(subject), subject.trusted_trace, taken), _BUDGET)


def _game_function(subject: AnySubject, role: str) -> str:
    (part,) = game_parts(subject.terms, [role])
    return game_function(part, scope_of(subject), _BUDGET)


def _text(write: Callable[[], str]) -> str:
    """Empty if it cannot be shown here. Whatever goes wrong with a listing, the verdict stands."""
    try:
        return write()
    except Exception:
        return ""
