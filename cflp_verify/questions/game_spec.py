"""Reads the flags and keys that describe a game. None of the user's code is run here."""

import re
from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

from ..model import limits
from ..model.errors import InputError, choose
from .sources import BUILT_IN_OBJECTIVES, BUILT_IN_PREFERENCES, FILE_SUFFIXES, FunctionSource, built_ins, source_of

GAME_KEYS = ("preference", "objective", "cost", "additive", "every", "given")


@dataclass(frozen=True)
class GameSpec:
    """A game as the user named it: the sources of its functions, and the parameters that take every value."""

    preference: FunctionSource | None = None  # with None, agents pay their distance
    given: FunctionSource | None = None  # the precondition
    every: tuple[tuple[str, int | None], ...] = ()  # the parameters that take every value, with a list's length
    axioms: tuple[FunctionSource, ...] = ()
    in_formulas: frozenset[str] = frozenset()  # the parameters that a formula names

    @property
    def sources(self) -> list[FunctionSource]:
        return [each for each in (self.preference, self.given, *self.axioms) if each]

    @property
    def key(self) -> tuple[object, ...]:
        """A key that is equal for specifications that load the same code."""
        return (
            *(each and each.key for each in (self.preference, self.given, *self.axioms)),
            self.every,
            self.in_formulas,
        )

    def relocated(self, move: Callable[[FunctionSource], FunctionSource]) -> "GameSpec":
        """Return the specification with each source replaced by its copy on another machine."""
        preference, given = (each and move(each) for each in (self.preference, self.given))
        return replace(self, preference=preference, given=given, axioms=tuple(map(move, self.axioms)))

    def written(self) -> dict[str, Any]:
        """Return the keys that would describe this game in a claim."""
        keys: dict[str, Any] = {}
        if self.preference:
            keys["preference"] = self.preference.name
        if self.given:
            keys["given"] = self.given.name
        if self.every:
            keys["every"] = [f"{name}:{count}" if count else name for name, count in self.every]
        return keys

    def __str__(self) -> str:
        parts = [f"preference {self.preference.name}"] if self.preference else []
        parts += [f"every {name} of {count} values" if count else f"every {name}" for name, count in self.every]
        if self.given:
            parts.append(f"given {self.given.name}")
        return ", ".join(parts)


def names_a_function(target: object) -> bool:
    """Return whether the target is a function or a reference to one, as opposed to a built-in name."""
    return not isinstance(target, str) or ":" in target or target.strip().lower().endswith(FILE_SUFFIXES)


def _game_source(what: str, target: object, module: str, folder: Path | None) -> FunctionSource:
    """Return the source of a preference or an objective. `module` has the built-in ones."""
    if not names_a_function(target):
        target = choose(what, target, built_ins(module))
    return source_of(target, None, folder, module)


def _own_function(what: str, target: object, folder: Path | None) -> FunctionSource:
    """Return the source of a function of a kind that has no built-in ones."""
    if not names_a_function(target):
        raise InputError(f"{what} must be a function, FILE.py:FUNCTION or MODULE:FUNCTION, not {target!r}")
    return source_of(target, None, folder)


def read_objective(objective: object, cost: object = None, folder: Path | None = None) -> FunctionSource | None:
    """Return the source of the objective, which may be given under either name, or None if there is none."""
    if objective is not None and cost is not None and objective != cost:
        raise InputError("cost is another name for objective; give only one of them")
    what, target = ("cost", cost) if objective is None else ("objective", objective)
    return None if target is None else _game_source(what, target, BUILT_IN_OBJECTIVES, folder)


def _read_every(written: object) -> Iterable[tuple[str, int | None]]:
    """Yield the name of each parameter that takes every value, with its length if it is a list."""
    if isinstance(written, Mapping):
        written = [f"{name}:{count}" if count is not None else name for name, count in written.items()]
    listed = written if isinstance(written, list | tuple) else [written]
    for each in listed:
        for entry in str(each).split(","):
            found = re.fullmatch(r"\s*([^\W\d]\w*)\s*(?::\s*([0-9]{1,9})\s*)?", entry)
            if found is None or found[1] == "setting":
                raise InputError(f"every takes NAME or NAME:COUNT, as in prediction or phantoms:3, not {entry!r}")
            if found[2] and not 1 <= int(found[2]) <= limits.PARAMETER_VALUES:
                raise InputError(f"the count of {found[1]} must be from 1 to the limit of {limits.PARAMETER_VALUES}")
            yield found[1], int(found[2]) if found[2] else None


def read_game_spec(written: Mapping[str, Any], params: Mapping[str, Any], folder: Path | None = None) -> GameSpec:
    """Return the game that the keys `preference`, `given` and `every` describe."""
    every: tuple[tuple[str, int | None], ...] = ()
    if written.get("every") is not None:
        every = tuple(dict.fromkeys(_read_every(written["every"])))
    names = [*params, *(name for name, _ in every)]
    for name, _ in every:
        if names.count(name) > 1:
            raise InputError(f"{name} is given twice, among the parameters and those that take every value")
    preference = precondition = None
    if written.get("preference") is not None:
        preference = _game_source("preference", written["preference"], BUILT_IN_PREFERENCES, folder)
        if preference.is_built_in and preference.name == "distance":  # the default, which reports do not mention
            preference = None
    if written.get("given") is not None:
        precondition = _own_function("given", written["given"], folder)
    return GameSpec(preference, precondition, every)
