"""An exact run, checked against the function as it is written.

Both runs are made, and must agree up to the rule for rounding. They may differ in one case only: the exact run met a
close call, a test of two numbers that floats could not have told apart. Where the exact run is refused or fails, the
untouched function's own answer stands.
"""

from collections.abc import Callable
from dataclasses import dataclass, replace
from fractions import Fraction
from typing import Generic, TypeVar

from ..model.errors import InputError, Undecided
from ..model.evaluation import Precision
from ..model.outcome import BadOutput
from ..model.user_code import describe_exception
from ..symbolic.paths import Untraceable
from .function import UserFunction
from .runs import Mode, not_a_function
from .trials import ERRORS_OF_TYPE, accepts, change_input_types
from .watch import unwatched

Value = TypeVar("Value")
NOT_ITS_OWN = (InputError, Undecided, MemoryError)  # errors that are no failure of the function


@dataclass(frozen=True)
class CheckedRun(Generic[Value]):
    """`attempt` calls the function in the run that is under way, and reads what it returns."""

    function: UserFunction
    attempt: Callable[[], Value]
    are_alike: Callable[[Value, Value], bool]
    show: Callable[[Value], str]
    on_failure: Callable[[Exception], None]  # it may raise something better than the untouched function's error
    where: Callable[[], str] = lambda: ""

    def result(self, compared: bool = True) -> tuple[Value, Precision]:
        """Unless it is `compared`, code that uses neither floats nor numpy runs only once."""
        function, observed = self.function, self.function.observed
        if function.input_types.untouched:
            return self._as_written(), Precision.CONFIRMING
        try:
            with function.running() as run:
                exact = self.attempt()
        except NOT_ITS_OWN:
            raise
        except (Untraceable, Exception) as error:  # the stand-ins may be the cause
            self._give_numpy_floats()
            if run.close_call and not isinstance(error, (Untraceable, *ERRORS_OF_TYPE)):
                self._repeat_on_floats(type(error))
            return self._as_written(), Precision.ROUNDED
        self._give_numpy_floats()
        if (compared or observed.floats or observed.numpy) and not function.input_types.without_tolerances:
            unwatched(self._compare)(exact, run.close_call)
        return exact, run.precision

    def _give_numpy_floats(self) -> None:
        """That is what numpy code is written for: of fractions it makes arrays of objects, with rules of their own."""
        function, floats = self.function, replace(self.function.input_types, number=float)
        is_open = function.input_types.number is Fraction and not (floats.fixed or floats.only_confirms)
        may_change = function.observed.numpy and is_open
        if may_change and floats not in function.rejected and accepts(function, floats, self.attempt):
            change_input_types(function, floats)

    def _repeat_on_floats(self, failure: type[Exception]) -> None:
        """A failure behind `x[0] == 0.3` needs the float 0.3, which no fraction equals."""
        try:
            with self.function.with_input_types(number=float), self.function.running(Mode.UNTOUCHED):
                self.attempt()
        except Exception as error:
            if type(error) is failure:
                self.on_failure(error)
                raise

    def _untouched(self) -> Value:
        with self.function.running(Mode.UNTOUCHED):
            value = self.attempt()
        self.function.accepted.add(self.function.input_types)
        return value

    def _as_written(self) -> Value:
        try:
            return self._untouched()
        except NOT_ITS_OWN:
            raise
        except Exception as error:
            self.on_failure(error)
            raise

    def _compare(self, exact: Value, close_call: bool) -> None:
        try:
            real = self._untouched()
        except BadOutput as error:
            instead = str(error)
        except (Undecided, MemoryError):
            raise
        except Exception as error:
            if isinstance(error, ERRORS_OF_TYPE) or not close_call:
                close_call = False
                self.on_failure(error)
            instead = f"raises {describe_exception(error)}"
        else:
            if real == exact or self.are_alike(exact, real):
                return
            shown = self.show(real)
            instead = f"gives {'other chances or assignments' if shown == self.show(exact) else shown}"
        if close_call:
            return
        if impurity := self.function.watch.impurity:
            raise not_a_function(self.function.name, impurity)
        raise Undecided(
            f"{self.function.name} does something that exact numbers do not copy: {self.where()}they give "
            f"{self.show(exact)}, but as written it {instead}"
        )
