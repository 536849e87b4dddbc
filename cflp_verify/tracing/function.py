"""Wraps a user's function with its options and parameters, and calls it in each mode."""

from collections.abc import Callable, Collection, Iterator, Mapping
from contextlib import contextmanager, nullcontext
from dataclasses import replace
from typing import Any

from ..model import clock, limits
from ..model.errors import InputError, LoadError
from ..model.mechanism import options_of, undecorated
from ..model.setting import Setting
from ..model.user_code import code_of
from ..symbolic.paths import Untraceable
from .arguments import as_constant, as_parameter, in_input_types, mapped
from .code_swap import CodeSwap
from .dispatch import stand_in
from .input_types import InputTypes
from .numbers.number_types import Types, type_of
from .purity_watch import PurityWatch
from .runs import Mode, Observations, Run, current, running
from .source.signatures import arguments_lacking, asks_for_an_array, keywords_taken, setting_parameter
from .stand_ins import calling


class Bindings:
    """The current values of the parameters that take every value, and of the named sites.

    A mechanism and the functions of its game share one `Bindings`.
    """

    def __init__(self) -> None:
        self.params: dict[str, Any] = {}
        self.sites: tuple[Any, ...] = ()

    @contextmanager
    def holding(self, params: dict[str, Any], sites: tuple[Any, ...]) -> Iterator[None]:
        """Give the parameters and the sites these values for the length of a `with` block."""
        before, self.params, self.sites = (self.params, self.sites), params, sites
        try:
            yield
        finally:
            self.params, self.sites = before


class UserFunction:
    """A function that the user wrote, with its parameters and all that its runs have shown about it."""

    def __init__(
        self,
        name: str,
        function: Callable[..., Any],
        params: Mapping[str, Any] | None = None,
        bindings: Bindings | None = None,
    ) -> None:
        if not callable(function):
            raise LoadError(f"{name} is not a function")
        self.name, self.function, self.params = name, function, dict(params or {})
        self.bindings, self.observed = bindings or Bindings(), Observations()
        # One watch lasts for the function's whole life, so that state set up by its very first call is noticed.
        self.watch = PurityWatch(self.observed, function, self.params)
        self.observed.numpy, self.observed.draws = self.watch.start.uses_numpy, self.watch.start.may_draw
        self.input_types = InputTypes(float) if self.observed.numpy else InputTypes()
        self.accepted: set[InputTypes] = set()  # the input types with which it has returned, untouched
        self.rejected: set[InputTypes] = set()  # and those that it has been seen not to take
        self._code_swap = CodeSwap(self.watch.start)

    @contextmanager
    def running(self, mode: Mode = Mode.EXACT, **options: Any) -> Iterator[Run]:
        """Start a run in this mode, for the length of a `with` block. `options` are further fields of the `Run`."""
        observed, code_swap, untouched = self.observed, self._code_swap, mode is Mode.UNTOUCHED
        # Rewritten code lets an untouched run enumerate its draws and note its handlers, and changes nothing else.
        rewritten = not untouched or observed.draws or bool(observed.handlers)
        callee = code_swap.callee if rewritten else stand_in
        run = Run(mode, replace(observed) if untouched else observed, callee, self.input_types, **options)
        try:
            with running(run), code_swap.applied() if rewritten else nullcontext():
                yield run
        finally:
            observed.draws_uniformly |= run.observed.draws_uniformly
            self.watch.forget_traced_values()

    @contextmanager
    def with_input_types(self, **changes: Any) -> Iterator[None]:
        """Change these fields of the input types for the length of a `with` block."""
        before, self.input_types = self.input_types, replace(self.input_types, **changes)
        try:
            yield
        finally:
            self.input_types = before

    def require_same_handlers(self) -> None:
        """Raise `Untraceable` if stand-ins led into an `except` block that no untouched run has entered.

        A stand-in may raise where the original does not. Call this after a point of each path has run untouched.
        """
        if extra := self.observed.handlers - self.observed.handlers_as_written:
            raise Untraceable(f"it catches {min(extra)}, which the trace itself may have caused", "drop the handler")

    def _setting_as_passed(self, setting: Setting) -> Setting:
        """Return the setting with the current values of its named sites, in the function's number type."""
        if not (self.bindings.sites or self.input_types.float_parameters):
            return setting
        sites, domain = as_constant((self.bindings.sites or setting.sites, setting.domain))
        return setting.changed(sites=sites, domain=domain)

    def parameters(self) -> dict[str, Any]:
        return {name: self.bindings.params.get(name, value) for name, value in self.params.items()}

    def varying_parameters(self) -> str:
        """Describe, for a message, the current values of the parameters that take every value."""
        rows = {name: value for name, value in self.bindings.params.items() if name in self.params}
        rows |= {"sites": self.bindings.sites} if self.bindings.sites else {}
        shown = {name: mapped(str, row if isinstance(row, tuple) else (row,)) for name, row in rows.items()}
        return " and".join(f" with {name} = {','.join(values)}" for name, values in shown.items())

    def call_with(self, setting: Setting, /, *arguments: Any, **keywords: Any) -> Any:
        """Call the function with these arguments and its parameters, under the time limit for one call."""
        params = {name: as_parameter(name, value) for name, value in self.parameters().items()}
        function = calling(undecorated(self.function))
        with clock.alarm(limits.CALL_SECONDS + (setting.n if type(setting.n) is int else 0) / 1000):
            return function(*arguments, **params, **keywords)

    def definition(self) -> str:
        """Return the file and line of the definition, for faults that belong to no single line."""
        code = code_of(self.function)
        return f"{code.co_filename.rpartition('/')[2]}:{code.co_firstlineno}" if code else self.name


class GameFunction(UserFunction):
    """A user's preference, objective, precondition or axiom.

    After its first `positional` arguments, it is given by name whichever it lists of the setting, the parameters and
    the keywords that its caller has `offered`. `others` names its remaining required arguments.
    """

    def __init__(
        self,
        name: str,
        function: Callable[..., Any],
        params: Mapping[str, Any],
        bindings: Bindings,
        positional: int,
        offered: Collection[str],
    ) -> None:
        # A mechanism's parameter may be called `locations` too, and must not replace the outcome's.
        self.declared_keywords = keywords_taken(function, [*offered, "setting"], positional)
        taken = keywords_taken(function, params, positional) - self.declared_keywords
        super().__init__(name, function, {key: params[key] for key in taken}, bindings)
        self.others = arguments_lacking(name, function, positional, {*self.declared_keywords, *self.params})

    def call_user(self, setting: Setting, /, *arguments: Any, **offered: Any) -> Any:
        """Call the function with `arguments`, and with those of the `offered` keywords that it takes."""
        offered["setting"] = self._setting_as_passed(setting)
        keywords = {name: in_input_types(offered[name]) for name in (*self.declared_keywords, *self.others)}
        return self.call_with(setting, *in_input_types(arguments), **keywords)


class MechanismFunction(UserFunction):
    """A user's mechanism, or an adversary for a lower bound."""

    def __init__(
        self,
        name: str,
        function: Callable[..., Any],
        params: Mapping[str, Any] | None = None,
        bindings: Bindings | None = None,
    ) -> None:
        super().__init__(name, function, params, bindings)
        self.reports, self.assign = options_of(function)
        self.setting_parameter, self._by_keyword = setting_parameter(name, function, self.params)
        if asks_for_an_array(function):
            self.input_types = InputTypes(float, axes=1)

    @property
    def report_types(self) -> Types:
        return type_of(self.input_types.number(0))

    def assignment_rule(self, setting: Setting) -> str:
        """Return the name of the rule that assigns agents to facilities in this setting."""
        if self.assign == "free" and setting.capacitated:
            raise InputError(f'{self.name} has assign="free", which needs a setting without capacities')
        return self.assign or ("nearest" if setting.capacitated else "free")

    def call_user(self, first: Any, setting: Setting) -> Any:
        """Call the function on `first`, a mechanism's reports, and on the setting if it takes that."""
        current().reports = first
        if self._by_keyword:
            return self.call_with(setting, first, setting=self._setting_as_passed(setting))
        if self.setting_parameter:
            return self.call_with(setting, first, self._setting_as_passed(setting))
        return self.call_with(setting, first)
