"""Exploring every way that a run can go, by running it again for each branch."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from typing import Generic, NoReturn, TypeVar

from ..model import clock, limits
from .terms import FALSE, TRUE, Formula, all_of
from .valuation import Valuation

Value = TypeVar("Value")
# A point that meets all the formulas, or None if there is none.
Oracle = Callable[[Sequence[Formula]], Valuation | None]

BRANCH_LESS = "use sorted, min, max and abs where it now compares reports one by one"


class Untraceable(BaseException):
    """The signal that a run did what terms cannot express. It is no `Exception`, so handlers let it through."""

    def __init__(self, cause: str, advice: str = "", place: str = "") -> None:
        super().__init__(cause)
        self.cause, self.advice, self.place = cause, advice, place

    def __str__(self) -> str:
        cause = f"{self.cause} at {self.place}" if self.place else self.cause.rstrip(",")
        return f"{cause}. To get a proof, {self.advice}" if self.advice else cause


@dataclass(frozen=True)
class Path(Generic[Value]):
    """One path through a function: the conditions of its branches, a point that meets them, and what the run gave."""

    conditions: tuple[Formula, ...]
    point: Valuation
    value: Value


Decision = tuple[Formula, bool, bool]  # the condition, the answer, and whether the other answer was possible


class _Run:
    """One run of a function, which repeats the decisions in its `script` and then follows its `point`.

    Wherever the other answer is possible too, it notes a script and a point for a later run in `alternatives`.
    """

    def __init__(self, script: list[Decision], point: Valuation, oracle: Oracle) -> None:
        self.script, self.point, self.oracle = script, point, oracle
        self.position = 0
        self.known: dict[Formula, bool] = {TRUE: True, FALSE: False}
        self.conditions: list[Formula] = []
        self.alternatives: list[tuple[list[Decision], Valuation]] = []
        self.stopped: BaseException | None = None

    def decide(self, condition: Formula) -> bool:
        if condition in self.known:
            return self.known[condition]
        if self.position == len(self.script):
            self.script.append(self._branch(condition))
        expected, answer, forked = self.script[self.position]
        if expected is not condition:
            give_up("two runs on the same reports went different ways", "keep no state between calls")
        self.position += 1
        self.known[condition], self.known[~condition] = answer, not answer
        if forked:
            self.conditions.append(condition if answer else ~condition)
        return answer

    def _branch(self, condition: Formula) -> Decision:
        """Decide a new condition as the point does, and ask the oracle whether the other answer is possible."""
        if len(self.conditions) >= limits.BRANCHES_PER_PATH:
            give_up(f"one run branches more than {limits.BRANCHES_PER_PATH} times", "bound the loop")
        try:
            with clock.alarm(None):
                answer = self.point.holds(condition)
                other = self.oracle([*self.conditions, ~condition if answer else condition])
        except BaseException as error:
            stop(error, Untraceable(str(error)))
        if other is not None:
            self.alternatives.append(([*self.script, (condition, not answer, True)], other))
        return condition, answer, other is not None


_runs: list[_Run] = []


def decide(condition: Formula) -> bool:
    """Return the condition's truth on the current path. If both answers are possible, a later run takes the other."""
    if condition is TRUE or condition is FALSE:
        return condition is TRUE
    if not _runs:
        give_up("a symbolic number outlived its run", "keep no state between calls")
    return _runs[-1].decide(condition)


def stop(error: BaseException, disguise: BaseException | None = None) -> NoReturn:
    """End the exploration with this error, even if the run catches it or its disguise."""
    if _runs:
        _runs[-1].stopped = _runs[-1].stopped or error
    raise disguise or error


def give_up(cause: str, advice: str, place: str = "") -> NoReturn:
    """End the exploration as `Untraceable`, with the cause and with advice on how to get a proof."""
    stop(Untraceable(cause, advice, place))


def explore(run: Callable[[], Value], oracle: Oracle) -> Iterator[Path[Value]]:
    """Yield every path through `run`.

    Their conditions are disjoint, and together cover all that the oracle allows: lemma "Paths cover all profiles".
    """
    start = oracle([])
    pending: list[tuple[list[Decision], Valuation]] = [] if start is None else [([], start)]
    explored, share = 0, 0.0
    while pending:
        clock.check()
        explored += 1
        if explored + len(pending) > limits.PATHS:
            give_up(f"the function has more than {limits.PATHS:,} paths", BRANCH_LESS)
        # If branches split evenly, the paths so far are this share of them all. It spares a hopeless wait.
        if explored > limits.PATHS_BEFORE_ESTIMATE and explored > share * 10 * limits.PATHS:
            give_up(f"the function seems to have far more than {limits.PATHS:,} paths", BRANCH_LESS)
        current = _Run(*pending.pop(), oracle)
        _runs.append(current)
        try:
            value = run()
        finally:
            _runs.pop()
            if current.stopped is not None:
                raise current.stopped
        if current.position < len(current.script):
            give_up("two runs on the same reports went different ways", "keep no state between calls")
        pending += current.alternatives
        share += 0.5 ** len(current.conditions)
        yield Path(tuple(current.conditions), current.point, value)


def both_ways(run: Callable[[], Value], most: int) -> list[tuple[Formula, Value]] | None:
    """Return each value that a short run with no effects can give, with the condition under which it does.

    No solver is asked, and the current path does not branch. The result is None if there are more than `most` ways, or
    if one of them raises.
    """
    ways = []
    try:
        for path in explore(run, lambda _: Valuation()):
            ways.append((all_of(path.conditions), path.value))
            if len(ways) > most:
                return None
    except Exception:  # perhaps on a way that no profile takes
        return None
    except BaseException as error:
        stop(error)
    return ways
