"""Loads a request's functions inside a worker, and shares out the parameters among them."""

from collections.abc import Callable, Collection
from dataclasses import replace
from functools import cached_property
from typing import Any, NamedTuple

from ..model.errors import LoadError
from ..model.mechanism import role_of
from ..scoring.game import OFFERED_TO_PREFERENCES, Game, plain_game
from ..tracing.function import Bindings, GameFunction, MechanismFunction, UserFunction
from ..tracing.input_types import REPORTS_AS
from ..tracing.source.signatures import keywords_taken, numeric_defaults
from .classes import ClassMethod
from .loading import load_user, source_hash
from .requests import Request
from .size_params import require_no_text
from .sources import FunctionSource


class _Role(NamedTuple):
    """The arguments that one kind of game function, such as a preference or an objective, is called with."""

    positional: int  # how many arguments come first, whatever their names
    offered: Collection[str]  # the further arguments that it may list by name


_ROLES = {
    "preference": _Role(0, OFFERED_TO_PREFERENCES),
    "objective": _Role(1, ("x",)),
    "precondition": _Role(1, ()),
    "axiom": _Role(2, ()),
}


class LoadedFunctions:
    """The functions of a request, each loaded on first use and given the parameters that it takes."""

    def __init__(self, request: Request) -> None:
        self._request = request
        self._game_spec = request.game_spec
        self._bindings = Bindings()
        # A parameter that takes every value has None here. The bindings hold its value during a run or a trace.
        self._every = dict.fromkeys(name for name, _ in request.game_spec.every)
        self._params = {**(request.source.params if request.source else {}), **self._every}
        self._loaded: dict[object, Callable[..., Any]] = {}
        self._classes: dict[object, ClassMethod] = {}
        self._in_game: dict[object, GameFunction] = {}
        self.hashes: dict[str, str] = {}  # the hash of each function's source, by its key in the JSON
        self.takes: dict[str, tuple[str, ...]] = {}  # the parameters that each function takes, by its name

    @cached_property
    def first(self) -> MechanismFunction:
        """The main function: the mechanism or the adversary."""
        return self._mechanism(self._request.source, self._request.question.other, "source_sha256")

    @cached_property
    def other(self) -> MechanismFunction:
        """The second mechanism, of a question that has one."""
        return self._mechanism(self._request.question.other, self._request.source, "other_source_sha256")

    @cached_property
    def game(self) -> Game:
        """The game, without an objective, since that belongs to each question."""
        spec = self._game_spec
        preference = self.function("preference", spec.preference) if spec.preference else plain_game().preference
        given = self.function("precondition", spec.given) if spec.given else None
        return Game(preference, given=given, every=spec.every, bindings=self._bindings)

    def axiom(self, name: str) -> GameFunction:
        return self.function("axiom", next(each for each in self._game_spec.axioms if each.name == name))

    def function(self, role: str, source: FunctionSource) -> GameFunction:
        """Return a function of the game: a preference, an objective, a precondition or an axiom."""
        key = (role, source.key)
        if key not in self._in_game:
            self._in_game[key] = self._game_function(role, source)
        return self._in_game[key]

    def _game_function(self, role: str, source: FunctionSource) -> GameFunction:
        positional, offered = _ROLES[role]
        function = GameFunction(source.name, self._load(source), self._params, self._bindings, positional, offered)
        _require_role(source.name, function.function, role)
        if role == "axiom":
            # An axiom must hold for every real value of its further arguments. A default must not narrow that.
            defaults = numeric_defaults(function.function, positional)
            function.others += [name for name in defaults if name not in function.params]
        elif function.others:
            raise LoadError(
                f"{source.name} lists {function.others[0]}, but {_with_article(role)} can list only "
                f"{', '.join([*offered, 'setting'])} and the names in --param and --every"
            )
        self._record_params(source, function)
        if not source.is_built_in and role != "axiom":
            self.hashes[f"{role}_sha256"] = source_hash(function)
        return function

    def _mechanism(
        self, source: FunctionSource | None, partner: FunctionSource | None, hash_key: str
    ) -> MechanismFunction:
        """Load a mechanism or an adversary. `partner` is the other one in the request, if there are two."""
        assert source is not None
        function = self._load(source)
        params = self._params_for(source, partner)
        if source.key in self._classes:
            self._classes[source.key].require_known(source.name, params, function)
        _require_role(source.name, function, "mechanism")
        mechanism = MechanismFunction(source.name, function, params, self._bindings)
        if source.reports_as:
            mechanism.input_types = replace(mechanism.input_types, **REPORTS_AS[source.reports_as], fixed=True)
        self._record_params(source, mechanism)
        self.hashes[hash_key] = source_hash(mechanism)
        return mechanism

    def _params_for(self, source: FunctionSource, partner: FunctionSource | None) -> dict[str, Any]:
        """Return the parameters that a mechanism takes, and also those that nothing takes, so that it rejects them."""
        assert self._request.source is not None
        if not self._params or source.params != self._request.source.params:
            return {}
        elsewhere = self._taken_elsewhere(partner if partner and partner.params == source.params else None)
        elsewhere |= self._constructed_with(source)
        own = keywords_taken(self._load(source), self._params)
        return {name: value for name, value in self._params.items() if name in own or name not in elsewhere}

    def _taken_elsewhere(self, partner: FunctionSource | None) -> set[str]:
        """Return the parameters that are used by a formula, by the partner, or by a function of the game."""
        spec = self._game_spec
        users = [
            (partner, 1),
            (spec.preference, _ROLES["preference"].positional),
            (self._request.own_objective, _ROLES["objective"].positional),
            (spec.given, _ROLES["precondition"].positional),
            *((axiom, _ROLES["axiom"].positional) for axiom in spec.axioms),
        ]
        taken = set(spec.in_formulas)
        for source, positional in users:
            if source:
                taken |= keywords_taken(self._load(source), self._params, positional) | self._constructed_with(source)
        return taken

    def _load(self, source: FunctionSource) -> Callable[..., Any]:
        """Return the callable that a source names. A class is constructed once."""
        if source.key not in self._loaded:
            found = load_user(source)
            if isinstance(found, ClassMethod):
                self._classes[source.key] = found
                found = found.bound(source.name, self._params, self._every)
            self._loaded[source.key] = found
        return self._loaded[source.key]

    def _constructed_with(self, source: FunctionSource) -> set[str]:
        """Return the parameters that went to the constructor, if the source is a class and has been loaded."""
        return self._classes[source.key].takes(self._params) if source.key in self._classes else set()

    def _record_params(self, source: FunctionSource, function: UserFunction) -> None:
        """Note which parameters a function takes, and check that it wants no text where it gets a size."""
        self.takes[source.name] = (*function.params, *sorted(self._constructed_with(source)))
        owner = self._classes[source.key].owner if source.key in self._classes else None
        sizes = self._request.source.sizes if self._request.source else ()
        for name in sizes:
            if name in self.takes[source.name]:
                require_no_text(source.name, name, owner, function.function)


def _require_role(name: str, function: object, role: str) -> None:
    """Raise a LoadError if a decorator has marked the function for another role."""
    declared = role_of(function)
    if declared is not None and declared != role:
        raise LoadError(f"{name} is marked as {_with_article(declared)}, but is used as {_with_article(role)}")


def _with_article(noun: str) -> str:
    return f"an {noun}" if noun[0] in "aeiou" else f"a {noun}"
