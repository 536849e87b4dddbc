"""Traces a game's functions into terms, and finds the facts about them that let a prover take a fast path."""

from collections.abc import Callable, Sequence
from contextlib import suppress
from functools import cache, cached_property
from typing import Any

from ..model.errors import Undecided
from ..model.numbers import Profile
from ..model.optimum import Total
from ..model.setting import Setting
from ..symbolic import terms
from ..symbolic.paths import Oracle, Untraceable
from ..symbolic.profile import REPORTS, agent_report, agents_named
from ..symbolic.substitution import Substitution
from ..symbolic.terms import Formula, Term
from ..symbolic.valuation import Valuation
from ..tracing.function import GameFunction
from ..tracing.numbers.number_types import FRACTION
from ..tracing.numbers.sizes import AllValues, AnyNumberOfReports, Size
from .game import Game
from .parameters import Parameters
from .replay import positions, run_exactly
from .tracing import trace_value

_POSITION, _SERVED = terms.real("_own_position"), terms.real("_own_facility")
_MOST_LISTED = 64  # agents whose values an objective is traced on one by one
Instance = Callable[[Valuation], tuple[Setting, Profile]]  # the setting and the profile at a point


class GameTerms:
    """A game's preference, objective and precondition as terms in one setting, each traced on first use.

    `setting` may have symbolic sizes. `oracle` finds a point that meets some conditions, and `instance` reads the
    setting and the profile at such a point.
    """

    def __init__(self, game: Game, setting: Setting, oracle: Oracle, instance: Instance) -> None:
        self.game, self._setting, self._oracle, self._instance = game, setting, oracle, instance
        self.parameters = Parameters(game.every, setting)
        self._locations = [terms.real(f"_own_location{j}") for j in range(setting.m)]

    def _traced(
        self,
        function: GameFunction,
        arguments: Callable[[Any, Any], Any],
        agents: Sequence[Term] = (),
        oracle: Oracle | None = None,
    ) -> Term:
        """Return the term of one of the game's functions, checked against a real run on each path.

        `arguments(as_numbers, x)` must give the call's positional and keyword arguments. There `as_numbers` turns a
        list of terms into positions, and `x` is the reports.
        """

        def call() -> Any:
            first, offered = arguments(positions, self._reports())
            return function.call_user(self._setting, *first, **offered)

        def replay(point: Valuation) -> Any:
            setting, profile = self._instance(point)
            x = [] if function is self.game.preference else positions(profile)
            first, offered = arguments(lambda row: positions(list(map(point.number, row))), x)
            with self.game.holding(self.parameters, list(map(point.number, self.parameters.variables))):
                return run_exactly(function, setting, *first, **offered)

        with self.game.holding(self.parameters, self.parameters.variables):
            return trace_value(function, call, oracle or self._oracle, replay, agents)

    def _reports(self) -> Any:
        """Return the reports as a traced function sees them."""
        size: Any = self._setting.n
        if isinstance(size, Size) or size > _MOST_LISTED:
            return AnyNumberOfReports(size._term if isinstance(size, Size) else terms.term(size), False, FRACTION)
        return positions(self._agents)

    @cached_property
    def _agents(self) -> list[Term]:
        """Each agent's report, or nothing if n is symbolic or too large to list them."""
        size: Any = self._setting.n
        return [] if isinstance(size, Size) or size > _MOST_LISTED else list(map(agent_report, range(size)))

    def _cached_across_sizes(self, function: GameFunction, what: str, compute: Callable[[], Any]) -> Any:
        """Return `compute()`, once for each m and domain if the function reads no setting, profile or parameter."""
        if "setting" in function.declared_keywords or "x" in function.declared_keywords or len(self.parameters):
            return compute()
        if (key := (what, function, self._setting.m, self._setting.domain)) not in self.game.traces:
            self.game.traces[key] = compute()
        return self.game.traces[key]

    def _preference_oracle(self, conditions: Sequence[Formula]) -> Valuation | None:
        """Find a point that meets the conditions, with the agent in the domain and served at one of the locations.

        A preference is never asked about any other point.
        """
        low, high = self._setting.domain or (_POSITION, _POSITION)
        return self._oracle(
            [*conditions, low <= _POSITION, high >= _POSITION, terms.any_of(map(_SERVED.equals, self._locations))]
        )

    @cached_property
    def _value(self) -> Term:
        """An agent's value, in the variables for its position, its facility and all the locations."""

        def arguments(as_numbers: Any, _x: Any) -> Any:
            true, served, *locations = as_numbers([_POSITION, _SERVED, *self._locations])
            return (), {"position": true, "served_at": served, "locations": locations}

        function = self.game.preference
        value: Term = self._cached_across_sizes(
            function, "value", lambda: self._traced(function, arguments, oracle=self._preference_oracle)
        )
        return value

    @cached_property
    def is_distance(self) -> bool:
        """Whether an agent's value is a cost, and always equals the distance to its facility.

        See lemma "Recognising distance, sum and maximum".
        """
        if self.game.is_utility:
            return False
        distance = abs(_POSITION - _SERVED)
        if self._value is distance:
            return True
        with suppress(Undecided):
            return self._preference_oracle([~self._value.equals(distance)]) is None
        return False

    @cached_property
    def facilities_are_alike(self) -> bool:
        """Whether an agent's value evidently stays the same when facilities change their indices."""
        return _is_symmetric(self._value, [self._locations])

    def value(self, true: Term, served_at: Callable[[], Term], locations: Sequence[Term]) -> Term:
        """Return the value of an agent at `true`. `served_at` is called only if the preference reads it."""
        replaced = {_POSITION: true, **dict(zip(self._locations, locations, strict=True))}
        if "served_at" in self.game.preference.declared_keywords:
            replaced[_SERVED] = served_at()
        return Substitution(replaced)(self._value)

    @cached_property
    def given(self) -> Formula:
        """The precondition as a formula. Where misreports count too, it is only its part on the parameters."""
        if (function := self.game.given) is None:
            return terms.TRUE
        if not self.game.misreports_too:
            return _truth(self._traced(function, lambda _as_numbers, x: ((x,), {}), self._agents))
        with suppress(Untraceable, Undecided):
            return _without_reports(_truth(self._traced(function, lambda _as_numbers, x: ((x,), {}), self._agents)))
        return terms.TRUE

    @cached_property
    def _objective(self) -> tuple[list[Term], Term]:
        """The variables for the agents' values, and the objective as a term in them and the reports."""
        assert self.game.objective is not None
        if not self._agents:
            raise Undecided(f"the objective {self.game.objective.name} needs a numeric n, of at most {_MOST_LISTED}")
        values = [terms.real(f"_own_value{agent}") for agent in range(len(self._agents))]

        def arguments(as_numbers: Any, x: Any) -> Any:
            return (as_numbers(values),), {"x": x}

        return values, self._traced(self.game.objective, arguments, self._agents)

    def objective(self, values: Sequence[Term], bind: Callable[[Term], Term]) -> Term:
        """Return the objective of these values of the agents. `bind` substitutes the reports that it reads."""
        variables, total = self._objective
        return Substitution(dict(zip(variables, values, strict=True)))(bind(total))

    def preference_terms(self) -> tuple[dict[str, Any], Term]:
        """Return the variables that stand for the preference's arguments, and its value in them."""
        return {"position": _POSITION, "served_at": _SERVED, "locations": tuple(self._locations)}, self._value

    def objective_terms(self) -> tuple[dict[str, Any], Term]:
        """Return the variables that stand for the objective's arguments, and its value in them."""
        return {"values": tuple(self._objective[0])}, self._objective[1]

    def has_traced(self, role: str) -> bool:
        """Return whether the "preference", the "objective" or the precondition has been traced already."""
        if role == "objective":
            return "total" in vars(self) and (self.total is not None or "_objective" in vars(self))
        return ("_value" if role == "preference" else "given") in vars(self)

    @cached_property
    def objective_is_symmetric(self) -> bool:
        """Whether the objective evidently stays the same when the agents are renamed.

        See lemma "Sorting the profile in a game".
        """
        variables, total = self._objective
        return _is_symmetric(total, [variables, self._agents])

    @cached_property
    def ignores_names(self) -> bool:
        """Whether renaming the agents evidently changes neither the objective nor which instances count."""
        return (self.total is not None or self.objective_is_symmetric) and not agents_named([self.given])

    @cached_property
    def total(self) -> Total | None:
        """Which of the sum and the maximum of the agents' distances the objective minimises, or None if neither.

        See lemma "Recognising distance, sum and maximum".
        """
        function = self.game.objective
        if function is None or self.game.maximises or not self.is_distance:
            return None
        found: Total | None = self._cached_across_sizes(function, "total", lambda: self._total_at_any_size(function))
        if found or not self._agents:
            return found
        values, total = self._objective
        for kind, classic in ((Total.SOCIAL, terms.total(values)), (Total.MAX, terms.maximum(values))):
            with suppress(Undecided):
                if self._oracle([*(value >= 0 for value in values), ~total.equals(classic)]) is None:
                    return kind
        return None

    @property
    def ignores_the_setting(self) -> bool:
        """Whether what is true of the game here is so at every size, with any number of facilities."""
        game = self.game
        if game.given or game.every:
            return False
        if any(each.declared_keywords & {"setting", "x", "locations"} for each in game.functions):
            return False
        if game.objective is None:
            return True
        return self.total is not None and self._total_at_any_size(game.objective) is self.total

    def _total_at_any_size(self, function: GameFunction) -> Total | None:
        """Return which total the objective is, if it only calls `sum` or `max` on the values, whatever their number."""

        def call() -> Any:
            return function.call_user(self._setting, AllValues(), x=self._reports())

        with suppress(Untraceable), self.game.holding(self.parameters, self.parameters.variables):
            value = trace_value(function, call, self._oracle, None)
            return {AllValues.SUM: Total.SOCIAL, AllValues.LARGEST: Total.MAX}.get(value)
        return None


def _truth(value: Term) -> Formula:
    """Return the formula that a value is not 0, written in the branches that the value was folded from."""
    atom = value.atom
    if atom is not None and atom.op == "ite":
        return terms.either(atom.children[0], _truth(atom.children[1]), _truth(atom.children[2]))
    return ~value.equals(0)


def _without_reports(condition: Formula) -> Formula:
    """Return a consequence of the condition that mentions no report. See lemma "Precondition on parameters"."""

    @cache
    def weakened(formula: Formula, holds: bool) -> Formula:
        if formula.op == "not":
            return weakened(~formula, not holds)
        if formula.op == "and":
            parts = [weakened(part, holds) for part in formula.children]
            return terms.all_of(parts) if holds else terms.any_of(parts)
        if agents_named([formula]) or terms.ranks_read(REPORTS, [formula]):
            return terms.TRUE
        return formula if holds else ~formula

    return weakened(condition, True)


def _is_symmetric(value: Term, rows: Sequence[Sequence[Term]]) -> bool:
    """Return whether a term stays the very same when all the rows of variables are permuted alike.

    It is enough to try one swap and one rotation, since these generate every permutation.
    """
    swap: dict[Term, Term] = {}
    rotation: dict[Term, Term] = {}
    for row in rows:
        swap.update(zip(row, [*row[1::-1], *row[2:]], strict=True))
        rotation.update(zip(row, [*row[1:], *row[:1]], strict=True))
    return Substitution(swap)(value) is value and Substitution(rotation)(value) is value
