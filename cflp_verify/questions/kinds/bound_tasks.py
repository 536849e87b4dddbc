"""What one worker does about a bound."""

from dataclasses import dataclass, replace
from fractions import Fraction
from typing import TYPE_CHECKING

from ...lower_bounds.bound import Bound
from ...model.errors import InputError
from ...model.finding import Finding, Verdict
from ...model.numbers import Profile
from ..question import Question, Scope
from ..sources import BUILT_IN_ADVERSARIES

if TYPE_CHECKING:
    from ..worker_context import WorkerContext


@dataclass(frozen=True)
class AboutABound(Question):
    bound: Bound = Bound(Fraction(1))  # noqa: RUF009  # frozen

    function_role, built_ins = "adversary", BUILT_IN_ADVERSARIES
    scored, numeric_sizes_only, covers_input_types = True, True, False

    def bound_in(self, context: "WorkerContext") -> Bound:
        problem = context.problem
        if len(problem.parameters):
            raise InputError("a lower bound needs numbers for the sites, and --param in place of --every")
        if self.bound.free and problem.setting.capacitated:
            raise InputError("--free needs a setting without capacities")
        return replace(self.bound, in_domain=problem.game.is_utility and problem.setting.domain is not None)


@dataclass(frozen=True)
class CheckBoundInput(AboutABound):
    """Checks the input once, and names the class."""

    def answer(self, context: "WorkerContext") -> Finding:
        bound, problem = self.bound_in(context), context.problem
        problem.require_instances()
        if bound.randomized:
            from ...lower_bounds.lotteries.certificates import require_namelessness

            require_namelessness(problem)
        least, note = problem.game.least_measure, f"The bound is about {bound.mechanisms}."
        return Finding(
            Verdict.PROVED,
            f"no {problem.game.measure} is below {least}",
            value=Fraction(least),
            notes=(note,),
            details=bound.to_json(),
        )


@dataclass(frozen=True)
class SearchLine(AboutABound):
    """Aims at the bound, and reports any value above `best`, up to `most`."""

    line: int = 0
    best: Fraction = Fraction(1)
    most: Fraction = Fraction(1)

    def prover_modules(self, scope: Scope) -> list[str]:
        return ["lower_bounds.search.lines"]

    def answer(self, context: "WorkerContext") -> Finding:
        from ...lower_bounds.search.lines import search_line

        return search_line(context.problem, self.bound_in(context), self.line, self.best, self.most)


@dataclass(frozen=True)
class Weighing(AboutABound):
    """The best bound for lotteries on a grid of so many `steps` or, with none, on `size` profiles around `support`."""

    steps: int = 0
    support: tuple[Profile, ...] = ()
    far: bool = False
    finer: bool = False
    size: int = 0
    best: Fraction = Fraction(1)

    def prover_modules(self, scope: Scope) -> list[str]:
        return ["lower_bounds.lotteries.weighing"]

    def answer(self, context: "WorkerContext") -> Finding:
        from ...lower_bounds.lotteries.weighing import around, best_on, on_a_grid

        problem = context.problem
        profiles = (
            on_a_grid(problem, self.steps, self.far)
            if self.steps
            else around(problem, self.support, self.finer, self.size)
        )
        return best_on(problem, self.bound_in(context), profiles, self.best)


@dataclass(frozen=True)
class RatioInClass(AboutABound):
    """`proved`, with its ratio, only for a mechanism in the bound's class."""

    function_role, covers_input_types = "mechanism", True

    def prover_modules(self, scope: Scope) -> list[str]:
        return ["lower_bounds.membership"]

    def answer(self, context: "WorkerContext") -> Finding:
        from ...lower_bounds.membership import ratio_in_class

        found = ratio_in_class(context.problem, self.bound_in(context))
        return Finding(Verdict.REFUTED, found) if isinstance(found, str) else found
