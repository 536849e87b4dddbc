"""Runs a function on exact numbers and again as it is written, and checks that the two runs agree.

They must agree up to the rule for rounding. They may differ in one case only: the exact run met a close call, a test of
two numbers that floats could not have told apart. Where the exact run is refused or fails, the untouched function's own
answer stands.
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
from .input_trials import ERRORS_OF_TYPE, accepts, change_input_types
from .purity_watch import unwatched
from .runs import Mode, not_a_function

Value = TypeVar("Value")
ENGINE_ERRORS = (InputError, Undecided, MemoryError)  # errors that are no failure of the function


@dataclass(frozen=True)
class CheckedRun(Generic[Value]):
    """One call of a user's function, made both exactly and untouched so that the answers can be compared."""

    function: UserFunction
    attempt: Callable[[], Value]  # calls the function in the current run, and reads what it returns
    are_alike: Callable[[Value, Value], bool]
    show: Callable[[Value], str]
    on_failure: Callable[[Exception], None]  # it may raise something better than the untouched function's error
    where: Callable[[], str] = lambda: ""  # describes the arguments, for a message

    def result(self, compared: bool = True) -> tuple[Value, Precision]:
        """Return the function's answer and its precision. Raise `Undecided` if the two runs disagree.

        If `compared` is false, code that uses neither floats nor numpy runs only once.
        """
        function, observed = self.function, self.function.observed
        if function.input_types.untouched:
            return self._untouched_or_explained(), Precision.CONFIRMING
        try:
            with function.running() as run:
                exact = self.attempt()
        except ENGINE_ERRORS:
            raise
        except (Untraceable, Exception) as error:  # the stand-ins may be the cause
            self._give_numpy_floats()
            if run.close_call and not isinstance(error, (Untraceable, *ERRORS_OF_TYPE)):
                self._repeat_on_floats(type(error))
            return self._untouched_or_explained(), Precision.ROUNDED
        self._give_numpy_floats()
        if (compared or observed.floats or observed.numpy) and not function.input_types.without_tolerances:
            unwatched(self._compare)(exact, run.close_call)
        return exact, run.precision

    def _give_numpy_floats(self) -> None:
        """Switch to float reports if the function turned out to use numpy and accepts them.

        numpy code is written for floats. Of fractions it makes arrays of objects, which have rules of their own.
        """
        function, current = self.function, self.function.input_types
        if not function.observed.numpy or current.number is not Fraction or current.fixed or current.only_confirms:
            return
        floats = replace(current, number=float)
        if floats not in function.rejected and accepts(function, floats, self.attempt):
            change_input_types(function, floats)

    def _repeat_on_floats(self, failure: type[Exception]) -> None:
        """Run the untouched function on floats, and raise its error if that is of the type `failure`.

        A failure behind `x[0] == 0.3` needs the float 0.3, which no fraction equals.
        """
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

    def _untouched_or_explained(self) -> Value:
        """Return the untouched function's answer. If it fails, `on_failure` may first raise a better error."""
        try:
            return self._untouched()
        except ENGINE_ERRORS:
            raise
        except Exception as error:
            self.on_failure(error)
            raise

    def _compare(self, exact: Value, close_call: bool) -> None:
        """Raise `Undecided` unless the untouched function gives `exact` too, or a close call excuses the difference."""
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
