"""Inside a worker: the user's functions, each loaded once and given the parameters that it takes."""

from collections.abc import Callable, Collection
from dataclasses import replace
from functools import cached_property
from typing import Any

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

# For each role: how many arguments come first, and which further names are offered.
_ROLES: dict[str, tuple[int, Collection[str]]] = {
    "preference": (0, OFFERED_TO_PREFERENCES),
    "objective": (1, ("x",)),
    "precondition": (1, ()),
    "axiom": (2, ()),
}


class LoadedFunctions:
    """`takes` has the parameters of each function, by its name."""

    def __init__(self, request: Request) -> None:
        self._request, self._game_spec, self._bindings = request, request.game_spec, Bindings()
        self._params = {
            **(request.source.params if request.source else {}),
            **dict.fromkeys(dict(self._game_spec.every)),
        }
        self._loaded: dict[object, Callable[..., Any]] = {}
        self._classes: dict[object, ClassMethod] = {}
        self._in_game: dict[object, GameFunction] = {}
        self.hashes: dict[str, str] = {}
        self.takes: dict[str, tuple[str, ...]] = {}

    @cached_property
    def first(self) -> MechanismFunction:
        return self._mechanism(self._request.source, self._request.question.other, "source_sha256")

    @cached_property
    def other(self) -> MechanismFunction:
        return self._mechanism(self._request.question.other, self._request.source, "other_source_sha256")

    @cached_property
    def game(self) -> Game:
        """With no objective: that belongs to a question."""
        game_spec = self._game_spec
        preference = (
            self.function("preference", game_spec.preference) if game_spec.preference else plain_game().preference
        )
        given = self.function("precondition", game_spec.given) if game_spec.given else None
        return Game(preference, given=given, every=game_spec.every, bindings=self._bindings)

    def axiom(self, name: str) -> GameFunction:
        return self.function("axiom", next(each for each in self._game_spec.axioms if each.name == name))

    def function(self, role: str, source: FunctionSource) -> GameFunction:
        if (key := (role, source.key)) not in self._in_game:
            function = GameFunction(source.name, self._load(source), self._params, self._bindings, *_ROLES[role])
            if (declared := role_of(function.function)) not in (None, role):
                raise LoadError(f"{source.name} is marked as {_a(declared)}, but is used as {_a(role)}")
            if role == "axiom":  # a default must not narrow "every real value"
                function.others += [
                    name for name in numeric_defaults(function.function, 2) if name not in function.params
                ]
            elif function.others:
                listed = ", ".join([*_ROLES[role][1], "setting"])
                raise LoadError(
                    f"{source.name} lists {function.others[0]}, but {_a(role)} can list only {listed} "
                    "and the names in --param and --every"
                )
            self._note(source, function, "" if source.is_built_in or role == "axiom" else f"{role}_sha256")
            self._in_game[key] = function
        return self._in_game[key]

    def _load(self, source: FunctionSource) -> Callable[..., Any]:
        if source.key not in self._loaded:
            if isinstance(found := load_user(source), ClassMethod):
                self._classes[source.key] = found
                found = found.bound(source.name, self._params, dict(self._game_spec.every))
            self._loaded[source.key] = found
        return self._loaded[source.key]

    def _constructed_with(self, source: FunctionSource) -> set[str]:
        """The parameters that went to the constructor, where the source is a class and has been loaded."""
        return self._classes[source.key].takes(self._params) if source.key in self._classes else set()

    def _note(self, source: FunctionSource, function: UserFunction, hash_key: str) -> None:
        self.takes[source.name] = (*function.params, *sorted(self._constructed_with(source)))
        for name in self._request.source.sizes if self._request.source else ():
            if name in self.takes[source.name]:
                require_no_text(
                    source.name, name, getattr(self._classes.get(source.key), "owner", None), function.function
                )
        if hash_key:
            self.hashes[hash_key] = source_hash(function)

    def _taken_elsewhere(self, partner: FunctionSource | None) -> set[str]:
        game_spec = self._game_spec
        users = [
            (partner, 1),
            (game_spec.preference, 0),
            (self._request.own_objective, 1),
            (game_spec.given, 1),
            *((each, 2) for each in game_spec.axioms),
        ]
        taken = set(game_spec.in_formulas)
        for source, first in users:
            if source:
                taken |= keywords_taken(self._load(source), self._params, first) | self._constructed_with(source)
        return taken

    def _mechanism(
        self, source: FunctionSource | None, partner: FunctionSource | None, hash_key: str
    ) -> MechanismFunction:
        """It gets the parameters that it takes, and those that nothing takes, so that they are reported."""
        assert source is not None and self._request.source is not None
        function, params = self._load(source), self._params if source.params == self._request.source.params else {}
        if params:
            elsewhere = self._taken_elsewhere(partner if partner and partner.params == source.params else None)
            own, elsewhere = keywords_taken(function, params), elsewhere | self._constructed_with(source)
            params = {key: value for key, value in params.items() if key in own or key not in elsewhere}
        if source.key in self._classes:
            self._classes[source.key].require_known(source.name, params, function)
        if (declared := role_of(function)) is not None:
            raise LoadError(f"{source.name} is marked as {_a(declared)}, but is used as a mechanism")
        user = MechanismFunction(source.name, function, params, self._bindings)
        if source.reports_as:
            user.input_types = replace(user.input_types, **REPORTS_AS[source.reports_as], fixed=True)
        self._note(source, user, hash_key)
        return user


def _a(noun: str) -> str:
    return f"an {noun}" if noun[0] in "aeiou" else f"a {noun}"
