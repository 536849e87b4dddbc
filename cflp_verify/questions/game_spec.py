"""The game as it was asked for, as plain data: where its functions come from."""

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
    """With no `preference`, agents pay their distance. `in_formulas` are the parameters that a formula names."""

    preference: FunctionSource | None = None
    given: FunctionSource | None = None
    every: tuple[tuple[str, int | None], ...] = ()
    axioms: tuple[FunctionSource, ...] = ()
    in_formulas: frozenset[str] = frozenset()

    @property
    def sources(self) -> list[FunctionSource]:
        return [each for each in (self.preference, self.given, *self.axioms) if each]

    @property
    def key(self) -> tuple[object, ...]:
        return (
            *(each and each.key for each in (self.preference, self.given, *self.axioms)),
            self.every,
            self.in_formulas,
        )

    def relocated(self, move: Callable[[FunctionSource], FunctionSource]) -> "GameSpec":
        preference, given = (each and move(each) for each in (self.preference, self.given))
        return replace(self, preference=preference, given=given, axioms=tuple(map(move, self.axioms)))

    def written(self) -> dict[str, Any]:
        """As a claim would have it."""
        every = [f"{name}:{count}" if count else name for name, count in self.every]
        named = {key: source.name for key, source in (("preference", self.preference), ("given", self.given)) if source}
        return named | ({"every": every} if every else {})

    def __str__(self) -> str:
        parts = [f"preference {self.preference.name}"] if self.preference else []
        parts += [f"every {name}" + (f" of {count} values" if count else "") for name, count in self.every]
        return ", ".join([*parts, *([f"given {self.given.name}"] if self.given else [])])


def names_a_function(target: object) -> bool:
    """Whether it is more than a built-in name."""
    return not isinstance(target, str) or ":" in target or target.strip().lower().endswith(FILE_SUFFIXES)


def _game_source(what: str, target: object, module: str, folder: Path | None) -> FunctionSource:
    return source_of(
        target if names_a_function(target) else choose(what, target, built_ins(module)), None, folder, module
    )


def own_function(what: str, target: object, folder: Path | None) -> FunctionSource:
    if not names_a_function(target):
        raise InputError(f"{what} must be a function, FILE.py:FUNCTION or MODULE:FUNCTION, not {target!r}")
    return source_of(target, None, folder)


def read_objective(objective: object, cost: object = None, folder: Path | None = None) -> FunctionSource | None:
    if objective is not None and cost is not None and objective != cost:
        raise InputError("cost is another name for objective; give only one of them")
    what, target = ("cost", cost) if objective is None else ("objective", objective)
    return None if target is None else _game_source(what, target, BUILT_IN_OBJECTIVES, folder)


def _read_every(written: object) -> Iterable[tuple[str, int | None]]:
    if isinstance(written, Mapping):
        written = [f"{name}:{count}" if count is not None else name for name, count in written.items()]
    for each in written if isinstance(written, list | tuple) else [written]:
        for entry in str(each).split(","):
            found = re.fullmatch(r"\s*([^\W\d]\w*)\s*(?::\s*([0-9]{1,9})\s*)?", entry)
            if found is None or found[1] == "setting":
                raise InputError(f"every takes NAME or NAME:COUNT, as in prediction or phantoms:3, not {entry!r}")
            if found[2] and not 1 <= int(found[2]) <= limits.PARAMETER_VALUES:
                raise InputError(f"the count of {found[1]} must be from 1 to the limit of {limits.PARAMETER_VALUES}")
            yield found[1], int(found[2]) if found[2] else None


def read_game_spec(given: Mapping[str, Any], params: Mapping[str, Any], folder: Path | None = None) -> GameSpec:
    every = tuple(dict.fromkeys(_read_every(given["every"]))) if given.get("every") is not None else ()
    names = [*params, *(name for name, _ in every)]
    for name in (name for name, _ in every if names.count(name) > 1):
        raise InputError(f"{name} is given twice, among the parameters and those that take every value")
    preference, precondition = given.get("preference"), given.get("given")
    source = None if preference is None else _game_source("preference", preference, BUILT_IN_PREFERENCES, folder)
    return GameSpec(
        None if source and source.is_built_in and source.name == "distance" else source,
        None if precondition is None else own_function("given", precondition, folder),
        every,
    )
