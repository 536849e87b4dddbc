"""Defines `Request`, the unit of work, and makes the requests of a command or a claim."""

import math
import re
from collections.abc import Callable, Collection, Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from fractions import Fraction
from itertools import product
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
    """One question about some functions in one scope, as plain data that can be sent to a worker."""

    source: FunctionSource | None  # the mechanism or adversary; a closed form may have none
    scope: Scope
    question: Question
    direct: bool = False  # whether the provers make no reduction
    game_spec: GameSpec = field(default_factory=GameSpec)

    def __post_init__(self) -> None:
        question, scope = self.question, self.scope
        if isinstance(scope, Statement):
            return
        if question.formula:
            self._check_formula(question.formula, scope)
        if isinstance(scope, Setting):
            for profile in question.profiles:
                scope.check_profile(profile)
        elif question.profile or self.direct or not question.allows_symbolic_sizes:
            raise InputError(f"this needs numbers or ranges for the sizes, but {scope.names[0]!r} is a symbolic size")

    def _check_formula(self, formula: Expression, scope: Setting | Family | EveryMFamily) -> None:
        """Raise an InputError if the formula names anything but the sizes of the scope."""
        varying = {str(name).lower() for name in (*dict(self.game_spec.every), *getattr(scope, "sites", ()))}
        if clashes := varying & formula.names:
            raise InputError(
                f"{min(clashes)} takes every value, and a formula can name only sizes and numeric parameters"
            )
        if isinstance(scope, Setting):
            formula.require_names(size_names(scope.m))
        else:
            scope.require_names(formula)

    @property
    def own_objective(self) -> FunctionSource | None:
        """The objective, if it is the user's own and not a built-in one."""
        objective = self.question.objective
        return None if objective is None or objective.is_built_in else objective

    @property
    def sources(self) -> list[FunctionSource]:
        """The sources of all the functions that the request loads."""
        return [
            each for each in (self.source, self.question.other, self.own_objective, *self.game_spec.sources) if each
        ]

    def sources_key(self) -> tuple[object, ...]:
        """Return a key that is equal for requests that load the same code."""
        functions = (self.source, self.question.other, self.own_objective)
        return (*(each.key if each else None for each in functions), self.game_spec.key)

    def scope_key(self) -> tuple[object, ...]:
        """Return a key that is equal for requests that, given the same sources, can share a trace."""
        scope = id(self.scope) if isinstance(self.scope, Statement) else self.scope
        return scope, self.direct

    def relocated(self, move: Callable[[FunctionSource], FunctionSource]) -> "Request":
        """Return the request with each source replaced by its copy on another machine."""
        source, other, objective = (
            each and move(each) for each in (self.source, self.question.other, self.own_objective)
        )
        question = replace(self.question, other=other, objective=objective or self.question.objective)
        return replace(self, source=source, question=question, game_spec=self.game_spec.relocated(move))

    def with_size_params(self) -> "Request":
        """Return the request with its setting's numbers in place of the sizes that parameters name."""
        source, other = (each and with_sizes(each, self.scope) for each in (self.source, self.question.other))
        if source is self.source and other is self.question.other:
            return self
        return replace(self, source=source, question=replace(self.question, other=other))


def numeric_params(params: Mapping[str, Any]) -> dict[str, Expression]:
    """Return the parameters that are finite numbers, as constants under the names that formulas use for them."""
    return {name.lower(): constant(read_number(value)) for name, value in params.items() if _is_finite_number(value)}


def _is_finite_number(value: object) -> bool:
    return type(value) in (int, Fraction) or (type(value) is float and math.isfinite(value))


def requests_for(
    sources: Iterable[FunctionSource],
    scopes: Collection[Setting | Family | EveryMFamily],
    questions: Sequence[Question],
    direct: bool,
    game_spec: GameSpec,
    where: object,
) -> list[Request]:
    """Return a request for each source, scope and question. `where` is the text of the conditions on the sizes."""
    formulas = " ".join([str(where or ""), *(str(question.formula or "") for question in questions)])
    mentioned = set(re.findall(r"\w+", formulas.lower()))
    requests = []
    for source in sources:
        constants = {name: value for name, value in numeric_params(source.params).items() if name in mentioned}
        spec = replace(game_spec, in_formulas=frozenset(name for name in source.params if name.lower() in constants))
        for scope, question in product(scopes, questions):
            if constants and question.formula:
                question = replace(question, formula=with_parameters(question.formula, constants, scope))
            requests.append(Request(source, scope, question, direct, spec).with_size_params())
    return requests
