"""Inside a worker: the functions in one scope, with the traces that its questions share."""

from typing import Protocol, TypeVar, cast, runtime_checkable

from ..closed_forms.statements import Statement
from ..model.finding import Finding, PrintedFunction
from ..provers.all_sizes.problem import FixedMProblem
from ..provers.chains.problem import EveryMProblem
from ..provers.problem import FixedSizeProblem
from ..provers.rules import AnyProblem
from ..sizes.every_m import EveryMFamily
from ..sizes.family import Family
from ..tracing.function import MechanismFunction
from .loaded_functions import LoadedFunctions
from .requests import Request

Used = TypeVar("Used", bound=AnyProblem)


class WorkerContext:
    """`request` is the one that is being answered."""

    def __init__(self, request: Request, functions: LoadedFunctions) -> None:
        self.request, self.scope, self.functions = request, request.scope, functions
        self._problems: dict[object, FixedSizeProblem | FixedMProblem] = {}
        self._every_m: dict[object, EveryMProblem] = {}
        self.listings: dict[object, PrintedFunction] = {}
        self.used: dict[AnyProblem, None] = {}  # for this request: one for each way of giving the reports
        self.printed_rules: list[str] = []  # likewise

    def start(self, request: Request) -> None:
        self.request, self.used, self.printed_rules = request, {}, []

    def _scored(self, problem: Used) -> Used:
        question = self.request.question
        if question.scored and question.objective:
            problem = cast(
                Used, problem.scored_by(self.functions.function("objective", question.objective), question.additive)
            )
        self.used[problem] = None
        return problem

    def traced(self, function: MechanismFunction) -> FixedSizeProblem | FixedMProblem:
        key, scope = (function, function.input_types), self.scope
        assert not isinstance(scope, Statement | EveryMFamily)
        if key not in self._problems:
            game, direct = self.functions.game, self.request.direct
            self._problems[key] = (
                FixedMProblem(function, scope, game)
                if isinstance(scope, Family)
                else FixedSizeProblem(function, scope, game, direct)
            )
        return self._scored(self._problems[key])

    @property
    def problem(self) -> FixedSizeProblem:
        return cast(FixedSizeProblem, self.traced(self.functions.first))

    @property
    def fixed_m_problem(self) -> FixedMProblem:
        return cast(FixedMProblem, self.traced(self.functions.first))

    @property
    def every_m_problem(self) -> EveryMProblem:
        function = self.functions.first
        if function.input_types not in self._every_m:
            self._every_m[function.input_types] = EveryMProblem(
                function, cast(EveryMFamily, self.scope), self.functions.game
            )
        return self._scored(self._every_m[function.input_types])


@runtime_checkable
class Answerable(Protocol):
    """A question that one worker answers by itself."""

    def answer(self, context: WorkerContext) -> Finding: ...
