"""One thing to decide, as plain data that can be sent to a worker."""

import re
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from fractions import Fraction
from typing import Any

from ..closed_forms.statements import Statement
from ..model.errors import InputError
from ..model.numbers import read_number
from ..model.setting import Setting
from ..sizes.every_m import EveryMFamily
from ..sizes.expression import Expression, constant
from ..sizes.family import Family, size_names, with_parameters
from .game_spec import GameSpec
from .question import Question, Scope
from .size_params import with_sizes
from .sources import FunctionSource


@dataclass(frozen=True)
class Request:
    """With `direct`, the provers make no reduction."""

    source: FunctionSource | None
    scope: Scope
    question: Question
    direct: bool = False
    game_spec: GameSpec = field(default_factory=GameSpec)

    @property
    def rules(self) -> GameSpec:
        """The same as `game_spec`."""
        return self.game_spec

    @property
    def own_objective(self) -> FunctionSource | None:
        objective = self.question.objective
        return None if objective is None or objective.is_built_in else objective

    @property
    def sources(self) -> list[FunctionSource]:
        return [
            each for each in (self.source, self.question.other, self.own_objective, *self.game_spec.sources) if each
        ]

    def sources_key(self) -> tuple[object, ...]:
        """Equal for requests that load the same code."""
        return *(
            each and each.key for each in (self.source, self.question.other, self.own_objective)
        ), self.game_spec.key

    def scope_key(self) -> tuple[object, ...]:
        """Equal, for the same sources, where the trace can be shared."""
        return id(self.scope) if isinstance(self.scope, Statement) else self.scope, self.direct

    def relocated(self, move: Callable[[FunctionSource], FunctionSource]) -> "Request":
        source, other, objective = (
            each and move(each) for each in (self.source, self.question.other, self.own_objective)
        )
        question = replace(self.question, other=other, objective=objective or self.question.objective)
        return replace(self, source=source, question=question, game_spec=self.game_spec.relocated(move))

    def sized(self) -> "Request":
        """With this setting's numbers in place of the sizes that the parameters name."""
        source, other = (each and with_sizes(each, self.scope) for each in (self.source, self.question.other))
        if source is self.source and other is self.question.other:
            return self
        return replace(self, source=source, question=replace(self.question, other=other))

    def __post_init__(self) -> None:
        question, scope = self.question, self.scope
        if isinstance(scope, Statement):
            return
        varying = {str(name).lower() for name in (*dict(self.game_spec.every), *getattr(scope, "sites", ()))}
        for name in sorted(varying & question.formula.names) if question.formula else ():
            raise InputError(f"{name} takes every value, and a formula can name only sizes and numeric parameters")
        if question.formula and isinstance(scope, Family | EveryMFamily):
            scope.require_names(question.formula)
        elif question.formula and isinstance(scope, Setting):
            question.formula.require_names(size_names(scope.m))
        if not isinstance(scope, Setting) and (question.profile or self.direct or not question.allows_symbolic_sizes):
            raise InputError(f"this needs numbers or ranges for the sizes, but {scope.names[0]!r} is a name")
        for profile in question.profiles:
            assert isinstance(scope, Setting)
            scope.check_profile(profile)


def as_names(params: Mapping[str, Any]) -> dict[str, Expression]:
    """The numeric parameters, for use in formulas."""
    numeric = {
        name: value
        for name, value in params.items()
        if type(value) in (int, Fraction) or (type(value) is float and abs(value) < float("inf"))
    }
    return {name.lower(): constant(read_number(value)) for name, value in numeric.items()}


def requests_for(
    sources: Iterable[FunctionSource],
    scopes: Iterable[Setting | Family | EveryMFamily],
    questions: Sequence[Question],
    direct: bool,
    game_spec: GameSpec,
    where: object,
) -> list[Request]:
    """`where` is all that was written as a condition on the sizes."""
    requests = []
    words = set(
        re.findall(r"\w+", " ".join([str(where or ""), *(str(each.formula or "") for each in questions)]).lower())
    )
    for source in sources:
        known = {name: value for name, value in as_names(source.params).items() if name in words}
        own = replace(game_spec, in_formulas=frozenset(name for name in source.params if name.lower() in known))
        requests += [
            Request(
                source,
                scope,
                replace(each, formula=with_parameters(each.formula, known, scope)) if known and each.formula else each,
                direct,
                own,
            ).sized()
            for scope in scopes
            for each in questions
        ]
    return requests
