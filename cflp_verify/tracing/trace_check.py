"""The loop that compares a trace with real runs of the function, before any proof may rest on that trace."""

from abc import ABC, abstractmethod
from collections.abc import Iterable
from typing import Generic, TypeVar

from ..symbolic.paths import Untraceable

Point = TypeVar("Point")
Result = TypeVar("Result")


class TraceCheck(ABC, Generic[Point, Result]):
    """A comparison of one trace with the function that it was made from.

    A subclass says how to run the function, how to evaluate the trace, and when the two results differ.
    The caller picks the points.
    """

    advice = ""  # what the user can do about a difference

    @abstractmethod
    def run(self, point: Point) -> Result:
        """Returns what the function itself gives at the point."""

    @abstractmethod
    def evaluate(self, point: Point) -> Result:
        """Returns what the trace gives at the point."""

    @abstractmethod
    def compare(self, point: Point, real: Result, traced: Result) -> str:
        """Returns how the two results differ, or the empty string if they agree."""

    def difference_at(self, point: Point) -> str:
        """Returns how the trace differs from the function at the point, or the empty string if it does not."""
        return self.compare(point, self.run(point), self.evaluate(point))

    def require_agreement(self, points: Iterable[Point]) -> None:
        """Raises `Untraceable` unless there is at least one point, and the trace and the function agree at all."""
        compared = False
        for point in points:
            if difference := self.difference_at(point):
                raise Untraceable(difference, self.advice)
            compared = True
        if not compared:
            raise Untraceable("there is no point at which to compare the trace with a real run")
