"""The decorators and type hints for users' functions, and the functions that read what a decorator noted."""

import inspect
from collections.abc import Callable, Sequence
from fractions import Fraction
from functools import partial, wraps
from types import FunctionType, MethodType
from typing import Any, Protocol, TypeVar, cast, overload

from .errors import InputError, choose
from .outcome import Lottery, Outcome

Number = Fraction
"""The type hint for a position, a location or a cost."""
Reports = list[Fraction]
"""The type hint for a mechanism's argument `x`: the agents' reported positions."""
Function = TypeVar("Function", bound=Callable[..., Any])

_OPTIONS = "__cflp_options__"
_GOAL, _ROLE = "__cflp_goal__", "__cflp_role__"
_WRAPPER = "_wrapped.<locals>.decorated"


def _wrapped(target: Any) -> Any:
    """Return a fresh wrapper, so that decorating a function a second time leaves the first result as it was."""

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
    """Say how a mechanism reads its reports and assigns agents to facilities.

    A mechanism is a function of `(x)` or `(x, setting)` that returns the facilities' locations, an `Outcome` or a
    `Lottery`. The decorator is optional, and leaves the function callable.

    Args:
        function: The mechanism, when the decorator is used with no brackets.
        reports: With `"by_agent"`, the default, `x[i]` is agent i's report. With `"sorted"`, `x` ascends, also when
            your own code calls the function.
        assign: With `"nearest"`, the default with capacities, each agent in sorted order takes a nearest facility that
            has room. With `"blocks"`, the sorted agents fill facility 0, then 1, and so on. With `"free"`, the default
            without capacities, each agent uses the facility nearest its true position.

    Examples:
        >>> from cflp_verify import check, mechanism
        >>> @mechanism(reports="sorted")
        ... def median(x):
        ...     return x[len(x) // 2]
        >>> median([7, 1, 3])
        3
        >>> check(median, n=3, properties="truthful").verdict
        'proved'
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
    """The mechanism that an adversary questions: any truthful mechanism whose ratio is below the bound.

    This is the type hint for an adversary's first argument. `Unknown` is another name for it.

    Examples:
        >>> from cflp_verify import Setting, UnknownMechanism, lower_bound
        >>> def follow(unknown: UnknownMechanism, setting: Setting) -> None:
        ...     served_at = unknown([0, 2])
        ...     unknown([served_at[0], 2])
        >>> lower_bound(follow, n=2, cost="max", at_least=2).verdict
        'proved'
    """

    @property
    def slack(self) -> Number:
        """A small positive number by which the mechanism beats the bound."""

    def __call__(self, profile: Sequence[Number | int], /) -> list[Number]:
        """Ask about a profile, and return the place where each agent is served."""

    def up_to_names(self, profile: Sequence[Number | int], /) -> list[Number]:
        """Ask the first question, naming agents who report alike in the order in which they are served."""

    def weigh(
        self, profile: Sequence[Number | int], /, *, ratio: Number | int, lies: Any, at_least: Number | int
    ) -> None:
        """Add one profile to a lower-bound proof for randomized mechanisms.

        Args:
            profile: The agents' positions.
            ratio: The weight of the objective on this profile.
            lies: The weight of each lie that is told from this profile, by its pair of true position and report.
            at_least: A floor for the weighted terms that read this profile's outcome, which the solver checks.
        """


def adversary(function: Function) -> Function:
    """Mark a function as a lower-bound construction. The mark is for readers, and changes nothing.

    Args:
        function: A function of `(unknown, setting)`. It asks the `UnknownMechanism` about profiles, and may compute
            with the answers and branch on them.

    Examples:
        >>> from cflp_verify import adversary, lower_bound
        >>> @adversary
        ... def move_onto_facility(unknown, setting):
        ...     x = [0] + [2] * (setting.n - 1)
        ...     served_at = unknown(x)
        ...     unknown([served_at[0], *x[1:]])
        >>> lower_bound(move_onto_facility, m=2, k=2, cost="max", at_least=2).verdict
        'proved'
    """
    return function


def _declared(function: Any, mark: str) -> Any:
    """Return what a decorator noted on a function, on an object's `__call__`, or inside a `partial`."""
    for holder in (function, type(function).__call__):
        if (value := getattr(holder, mark, None)) is not None:
            return value
    return _declared(function.func, mark) if isinstance(function, partial) else None


def options_of(function: Any) -> tuple[str, str | None]:
    """Return the mechanism's `reports` and `assign` options. `assign` is None if it was not given."""
    return _declared(function, _OPTIONS) or ("by_agent", None)


def declares_options(function: Any) -> bool:
    return _declared(function, _OPTIONS) is not None


def _is_wrapper(function: Any) -> bool:
    return type(function) is FunctionType and function.__code__.co_qualname == _WRAPPER


def undecorated(function: Any) -> Any:
    """Return the function without the wrappers that the decorators put around it. A method keeps its object."""
    if _is_wrapper(function):
        return undecorated(function.__wrapped__)
    if type(function) is MethodType and _is_wrapper(function.__func__):
        return MethodType(undecorated(function.__func__), function.__self__)
    if _is_wrapper(type(function).__call__):
        return MethodType(undecorated(type(function).__call__), function)
    return function


def wants_sorted_reports(function: Any) -> bool:
    """Return whether this is a decorated function or method that must get its reports sorted."""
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
    """Return the same result with any explicit assignment moved from sorted order to the caller's order."""
    if isinstance(returned, Lottery):
        return Lottery([(share, _by_agent(each, order)) for share, each in returned.outcomes])
    if not isinstance(returned, Outcome):
        return returned
    facility_of = dict(zip(map(int, order()), returned.assignment, strict=True))
    return Outcome(returned.locations, [facility_of[agent] for agent in sorted(facility_of)])


def _with_goal(name: str, function: Any, goal: str | None) -> Any:
    """Note the role `name` and the goal on the function or, if there is none yet, return a decorator that does."""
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
    """Mark a function as what one agent wants: its cost or its utility.

    Args:
        function: A function of any of `position`, `served_at` and `locations`, when the decorator has no brackets.
        goal: `"min"` for a cost, or `"max"` for a utility.

    Examples:
        An agent who wants the facility far away gains by lying to the median.

        >>> from cflp_verify import check, preference
        >>> @preference(goal="max")
        ... def far_away(position, served_at):
        ...     return abs(position - served_at)
        >>> check("median", n=3, domain="0,1", preference=far_away, properties="truthful").verdict
        'refuted'
    """
    return _with_goal("preference", function, goal)


@overload
def objective(function: Function, /) -> Function: ...
@overload
def objective(*, goal: str | None = ...) -> Callable[[Function], Function]: ...
def objective(function: Any = None, /, *, goal: str | None = None) -> Any:
    """Mark a function as what the designer wants.

    Args:
        function: A function of the agents' `values`, in agent order, when the decorator has no brackets. It also gets
            the profile `x` if it lists it.
        goal: `"min"` or `"max"`. The default is the goal of the preference.

    Examples:
        >>> from cflp_verify import objective, ratio
        >>> @objective
        ... def worst_off(values):
        ...     return max(values)
        >>> ratio("median", n=3, objective=worst_off).value
        Fraction(2, 1)
    """
    return _with_goal("objective", function, goal)


class CallResult(Protocol):
    """The result of an axiom's call `rule(profile)`. A lottery has only `values`."""

    @property
    def values(self) -> list[Number]:
        """Each agent's expected cost or utility."""

    @property
    def locations(self) -> list[Number]:
        """The facilities' locations."""

    @property
    def served_at(self) -> list[Number]:
        """The place where each agent is served."""


class MechanismCall(Protocol):
    """The mechanism under test, as an axiom calls it.

    This is the type hint for an axiom's first argument. `Rule` is another name for it.

    Examples:
        >>> from cflp_verify import MechanismCall, Reports, axiom, check
        >>> @axiom
        ... def between_the_agents(rule: MechanismCall, x: Reports) -> bool:
        ...     return min(x) <= rule(x).locations[0] <= max(x)
        >>> check("median", n=3, properties=between_the_agents).verdict
        'proved'
    """

    def __call__(self, profile: Sequence[Number | int], /) -> CallResult:
        """Run the mechanism on a profile, and return its `values`, `locations` and `served_at`."""


# Shorter names, which are public too.
Unknown = UnknownMechanism
Rule = MechanismCall


def axiom(function: Function) -> Function:
    """Mark a function as a property of your own, which must return true on every profile.

    Args:
        function: A function of `(rule, x)`, where `rule` is a `MechanismCall`. Any further argument takes every real
            value, unless a parameter fixes it.

    Examples:
        >>> from cflp_verify import axiom, check
        >>> @axiom
        ... def shift_invariant(rule, x, shift):
        ...     return rule([v + shift for v in x]).values == rule(x).values
        >>> check("median", n=3, properties=shift_invariant).verdict
        'proved'
    """
    return cast(Function, _with_goal("axiom", function, None))


def role_of(function: Any) -> str | None:
    """Return "preference", "objective" or "axiom" if a decorator has marked the function so, and else None."""
    return cast(str | None, _declared(function, _ROLE))


def goal_of(function: Any) -> str | None:
    """Return "min" or "max" if a decorator has given the function a goal, and else None."""
    return cast(str | None, _declared(function, _GOAL))
