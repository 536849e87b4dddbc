"""What all problems share, whether their sizes are numbers or symbolic.

Problem                 a mechanism and a game
  TracedProblem         ... whose trace is one program      (traced_problem.py)
    FixedSizeProblem    numeric sizes                       (problem.py)
  SymbolicSizeProblem   ... with symbolic sizes             (all_sizes/problem.py)
    FixedMProblem       a numeric m; also a TracedProblem   (all_sizes/problem.py)
    EveryMProblem       a symbolic m                        (every_m/problem.py)
"""

from collections.abc import Callable
from copy import copy
from dataclasses import replace
from functools import partial
from typing import Any, Generic, Self, TypeVar

from ..encoding.symbolic_setting import SymbolicSetting
from ..model.errors import OutOfTime, Undecided
from ..model.finding import Query
from ..model.setting import Setting
from ..scoring.game import Game
from ..solver.evidence import keeps_evidence, record, recording
from ..symbolic.paths import Untraceable
from ..tracing.function import GameFunction, MechanismFunction
from ..tracing.runs import not_a_function

Value = TypeVar("Value")


class CachedStep(Generic[Value]):
    """A step of a proof that is computed once, and then shared by every question that needs it.

    Its solver queries are recorded again at each use, so that each result carries all the evidence that it rests on.
    A failure is kept too, and raised again.
    """

    def __init__(self) -> None:
        self.value: Value | None = None  # None until the step has succeeded
        self._failure: BaseException | None = None
        self._queries: list[Query] = []

    def get(self, compute: Callable[[], Value]) -> Value:
        """Returns the value, and calls `compute` for it only the first time."""
        if self._failure is not None:
            raise self._failure
        if self.value is None:
            try:
                with recording(self._queries if keeps_evidence() else None):
                    self.value = compute()
            except (OutOfTime, Undecided, Untraceable) as failure:
                self._failure = failure
                raise
        record(self._queries)
        return self.value


class Problem:
    """A mechanism (or an adversary) and a game, in one setting or in a family of settings.

    `setting` is what the user's function is handed, and its sizes may be symbolic integers.
    `symbolic_setting` has the same sizes as terms for the solver.
    """

    def __init__(
        self, mechanism: MechanismFunction, setting: Setting, symbolic_setting: SymbolicSetting, game: Game
    ) -> None:
        self.mechanism = mechanism
        self.setting = setting
        self.symbolic_setting = symbolic_setting
        self.game = game
        self._variants: dict[object, Any] = {}

    def _variant(self, key: object, make: Callable[[], Value]) -> Value:
        """Returns a problem derived from this one. It is made once for each key, so that its trace is kept."""
        if key not in self._variants:
            self._variants[key] = make()
        variant: Value = self._variants[key]
        return variant

    def scored_by(self, objective: GameFunction, additive: bool) -> Self:
        """Returns this problem with an objective. The two share their trace and any proof of feasibility."""
        game = replace(self.game, objective=objective, additive=additive)
        return self._variant((objective, additive), partial(self._with_game, game))

    def _with_game(self, game: Game) -> Self:
        changed = copy(self)
        changed.game = game
        changed._variants = {}
        return changed

    def require_pure(self) -> None:
        """Raises if the mechanism or a function of the game has been seen to depend on more than its arguments."""
        for function in (self.mechanism, *self.game.functions):
            if impurity := function.watch.impurity:
                raise not_a_function(function.name, impurity)
