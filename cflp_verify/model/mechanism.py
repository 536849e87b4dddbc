"""The decorators that users put on their functions."""

import inspect
from collections.abc import Callable, Sequence
from fractions import Fraction
from functools import partial, wraps
from types import FunctionType, MethodType
from typing import Any, Protocol, TypeVar, cast, overload

from .errors import InputError, choose
from .outcome import Lottery, Outcome

Number = Fraction
Reports = list[Fraction]
Function = TypeVar("Function", bound=Callable[..., Any])

_OPTIONS = "__cflp_options__"
_GOAL, _ROLE = "__cflp_goal__", "__cflp_role__"
_WRAPPER = "_wrapped.<locals>.decorated"


def _wrapped(target: Any) -> Any:
    """A wrapper, so that decorating a function a second time leaves the first result as it was."""

    @wraps(target, updated=())
    def decorated(*arguments: Any, **keywords: Any) -> Any:
        if wants_sorted_reports(decorated):
            return call_on_sorted(decorated, lambda function: function, *arguments, **keywords)
        return undecorated(target)(*arguments, **keywords)

    return target if isinstance(target, type) else decorated


@overload
def mechanism(function: Function, /) -> Function: ...
@overload
def mechanism(*, reports: str | None = ..., assign: str | None = ...) -> Callable[[Function], Function]: ...
def mechanism(function: Any = None, /, *, reports: str | None = None, assign: str | None = None) -> Any:
    """Say how a mechanism reads its reports ("by_agent", "sorted") and assigns agents ("nearest", "blocks", "free").

    One that reads them sorted also gets them so when other code calls it.
    """
    order = reports and choose("value of reports", reports, ("by_agent", "sorted"))
    rule = None if assign is None else choose("value of assign", assign, ("nearest", "blocks", "free"))

    def decorate(target: Any) -> Any:
        if not callable(target):
            raise InputError('@mechanism takes its options by name, as in @mechanism(reports="sorted")')

        marked = _wrapped(target)
        setattr(marked, _OPTIONS, (order or options_of(target)[0], rule))
        return marked

    return decorate if function is None else decorate(function)


class UnknownMechanism(Protocol):
    """The mechanism that an adversary questions."""

    @property
    def slack(self) -> Number:
        """A small positive number by which the mechanism beats the bound."""

    def __call__(self, profile: Sequence[Number | int], /) -> list[Number]:
        """Where each agent is served."""

    def up_to_names(self, profile: Sequence[Number | int], /) -> list[Number]:
        """The first question, with agents who report alike named in the order in which they are served."""

    def weigh(
        self, profile: Sequence[Number | int], /, *, ratio: Number | int, lies: Any, at_least: Number | int
    ) -> None:
        """One line of a proof about lotteries."""


def adversary(function: Function) -> Function:
    """Mark a function of `(unknown, setting)` as a lower-bound construction. The mark is for readers."""
    return function


def _declared(function: Any, mark: str) -> Any:
    """What a decorator has noted on a function, on an object's `__call__`, or on the function inside a `partial`."""
    for holder in (function, type(function).__call__):
        if (value := getattr(holder, mark, None)) is not None:
            return value
    return _declared(function.func, mark) if isinstance(function, partial) else None


def options_of(function: Any) -> tuple[str, str | None]:
    return _declared(function, _OPTIONS) or ("by_agent", None)


def declares_options(function: Any) -> bool:
    return _declared(function, _OPTIONS) is not None


def _is_wrapper(function: Any) -> bool:
    return type(function) is FunctionType and function.__code__.co_qualname == _WRAPPER


def undecorated(function: Any) -> Any:
    """Without the wrappers that the decorators put around it. A method keeps its object."""
    if _is_wrapper(function):
        return undecorated(function.__wrapped__)
    if type(function) is MethodType and _is_wrapper(function.__func__):
        return MethodType(undecorated(function.__func__), function.__self__)
    if _is_wrapper(type(function).__call__):
        return MethodType(undecorated(type(function).__call__), function)
    return function


def wants_sorted_reports(function: Any) -> bool:
    """Whether it is a decorated function or method that must not be called on reports in agent order."""
    wrapper = function.__func__ if type(function) is MethodType else function
    return _is_wrapper(wrapper) and options_of(wrapper)[0] == "sorted"


def call_on_sorted(function: Any, calling: Callable[[Any], Any], /, *arguments: Any, **keywords: Any) -> Any:
    """Call a mechanism as if it took its reports by agent. `calling` gives what to call in place of a function."""
    inner = undecorated(function)
    bound = inspect.signature(inner).bind(*arguments, **keywords)
    name = next(name for name in bound.arguments if name not in ("self", "cls"))
    x = bound.arguments[name]

    def order() -> Any:
        return calling(sorted)(range(len(x)), key=x.__getitem__)

    is_an_array = hasattr(type(x), "astype")
    bound.arguments[name] = x[order()] if is_an_array else calling(sorted)(x)
    return _by_agent(calling(inner)(*bound.args, **bound.kwargs), order)


def _by_agent(returned: Any, order: Callable[[], list[int]]) -> Any:
    """An explicit assignment lists the agents in sorted order, but the caller's are in its own."""
    if isinstance(returned, Lottery):
        return Lottery([(share, _by_agent(each, order)) for share, each in returned.outcomes])
    if not isinstance(returned, Outcome):
        return returned
    facility_of = dict(zip(map(int, order()), returned.assignment, strict=True))
    return Outcome(returned.locations, [facility_of[agent] for agent in sorted(facility_of)])


def _with_goal(name: str, function: Any, goal: str | None) -> Any:
    chosen = goal and choose("value of goal", goal, ("min", "max"))

    def decorate(target: Any) -> Any:
        if not callable(target):
            raise InputError(f'@{name} takes its goal by name, as in @{name}(goal="max")')
        marked = _wrapped(target)
        setattr(marked, _GOAL, chosen)
        setattr(marked, _ROLE, name)
        return marked

    return decorate if function is None else decorate(function)


@overload
def preference(function: Function, /) -> Function: ...
@overload
def preference(*, goal: str = ...) -> Callable[[Function], Function]: ...
def preference(function: Any = None, /, *, goal: str = "min") -> Any:
    """Mark an agent's value, a function of any of `position`, `served_at` and `locations`: a cost, or a utility."""
    return _with_goal("preference", function, goal)


@overload
def objective(function: Function, /) -> Function: ...
@overload
def objective(*, goal: str | None = ...) -> Callable[[Function], Function]: ...
def objective(function: Any = None, /, *, goal: str | None = None) -> Any:
    """Mark the designer's value, a function of the agents' `values`. Its goal defaults to that of the preference."""
    return _with_goal("objective", function, goal)


class CallResult(Protocol):
    """What `rule(profile)` gives. A lottery has only `values`, which are then expected values."""

    @property
    def values(self) -> list[Number]: ...
    @property
    def locations(self) -> list[Number]: ...
    @property
    def served_at(self) -> list[Number]: ...


MechanismCall = Callable[[Sequence[Number | int]], CallResult]

# Earlier names, which users' code may import.
Unknown = UnknownMechanism
Rule = MechanismCall


def axiom(function: Function) -> Function:
    """Mark a function of `(rule, x)` that must return true on every profile."""
    return cast(Function, _with_goal("axiom", function, None))


def role_of(function: Any) -> str | None:
    return cast(str | None, _declared(function, _ROLE))


def goal_of(function: Any) -> str | None:
    return cast(str | None, _declared(function, _GOAL))
