"""Holds, inside a worker, what the questions about the same functions and scope share."""

from collections.abc import Callable
from typing import Protocol, TypeVar, cast, runtime_checkable

from ..closed_forms.statements import Statement
from ..model.finding import Finding, PrintedFunction
from ..provers.all_sizes.problem import FixedMProblem
from ..provers.every_m.problem import EveryMProblem
from ..provers.problem import FixedSizeProblem
from ..provers.rules import AnyProblem
from ..sizes.every_m import EveryMFamily
from ..sizes.family import Family
from ..tracing.function import MechanismFunction
from .loaded_functions import LoadedFunctions
from .requests import Request

Problem = TypeVar("Problem", bound=AnyProblem)


class WorkerContext:
    """The request that a worker is answering, and the problems that all its requests in one scope share.

    A problem caches its trace, so a function is traced once for each input type, however many questions are asked.
    """

    def __init__(self, request: Request, functions: LoadedFunctions) -> None:
        self.request = request
        self.scope = request.scope
        self.functions = functions
        self.listings: dict[object, PrintedFunction] = {}  # the functions that have been printed for reports
        self.used: dict[AnyProblem, None] = {}  # an ordered set: the problems that the current request has used
        self.printed_rules: list[str] = []  # the rules that the current request, if it is `show`, has printed
        self._problems: dict[object, AnyProblem] = {}

    def start(self, request: Request) -> None:
        """Make this the current request. It must have the same sources and scope as the first."""
        self.request = request
        self.used = {}
        self.printed_rules = []

    @property
    def problem(self) -> FixedSizeProblem:
        """The problem of the main function, where the scope is one setting."""
        return cast(FixedSizeProblem, self.problem_of(self.functions.first))

    @property
    def fixed_m_problem(self) -> FixedMProblem:
        """The problem of the main function, where m is a number and other sizes are symbolic."""
        return cast(FixedMProblem, self.problem_of(self.functions.first))

    @property
    def every_m_problem(self) -> EveryMProblem:
        """The problem of the main function, where m is symbolic."""
        function, scope = self.functions.first, self.scope
        assert isinstance(scope, EveryMFamily)
        return self._shared(function, lambda: EveryMProblem(function, scope, self.functions.game))

    def problem_of(self, function: MechanismFunction) -> FixedSizeProblem | FixedMProblem:
        """Return the problem of a function, where m is a number."""
        scope, game = self.scope, self.functions.game
        assert not isinstance(scope, Statement | EveryMFamily)
        if isinstance(scope, Family):
            return self._shared(function, lambda: FixedMProblem(function, scope, game))
        return self._shared(function, lambda: FixedSizeProblem(function, scope, game, self.request.direct))

    def _shared(self, function: MechanismFunction, make: Callable[[], Problem]) -> Problem:
        """Return the problem for the function's current input types, with the current question's objective."""
        key = (function, function.input_types)
        if key not in self._problems:
            self._problems[key] = make()
        problem, question = self._problems[key], self.request.question
        if question.scored and question.objective:
            problem = problem.scored_by(self.functions.function("objective", question.objective), question.additive)
        self.used[problem] = None
        return cast(Problem, problem)


@runtime_checkable
class Answerable(Protocol):
    """A question that one worker answers by itself."""

    def answer(self, context: WorkerContext) -> Finding:
        """Call the prover on the context's problem, and return what it finds."""
        ...
