"""A user's function, bound to its options and parameters and ready to be called."""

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
from .arguments import as_constant, as_parameter, handed_over, mapped
from .dispatch import stand_in
from .input_types import InputTypes
from .instruments import Instruments
from .numbers.number_types import Types, type_of
from .runs import Mode, Observations, Run, current, running
from .source.signatures import arguments_lacking, asks_for_an_array, keywords_taken, setting_parameter
from .stand_ins import calling
from .watch import Watch


class Bindings:
    """The present values of the parameters that take every value, and of named sites. A game's functions share them."""

    def __init__(self) -> None:
        self.params: dict[str, Any] = {}
        self.sites: tuple[Any, ...] = ()

    @contextmanager
    def holding(self, params: dict[str, Any], sites: tuple[Any, ...]) -> Iterator[None]:
        before, self.params, self.sites = (self.params, self.sites), params, sites
        try:
            yield
        finally:
            self.params, self.sites = before


class UserFunction:
    """Any function of the user's, with its parameters and all that has been learnt about it."""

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
        self.watch = Watch(self.observed, function, self.params)
        self.observed.numpy, self.observed.draws = self.watch.start.uses_numpy, self.watch.start.may_draw
        self.input_types = InputTypes(float) if self.observed.numpy else InputTypes()
        self.accepted: set[InputTypes] = set()  # the readings in which it has returned, untouched
        self.rejected: set[InputTypes] = set()  # and those that it has been seen not to take
        self._instruments = Instruments(self.watch.start)

    @contextmanager
    def running(self, mode: Mode = Mode.EXACT, **options: Any) -> Iterator[Run]:
        """`options` are fields of the `Run`."""
        observed, instruments, untouched = self.observed, self._instruments, mode is Mode.UNTOUCHED
        # Rewritten code lets an untouched run enumerate its draws and note its handlers, and changes nothing else.
        rewritten = not untouched or observed.draws or bool(observed.handlers)
        callee = instruments.callee if rewritten else stand_in
        run = Run(mode, replace(observed) if untouched else observed, callee, self.input_types, **options)
        try:
            with running(run), instruments.in_place() if rewritten else nullcontext():
                yield run
        finally:
            observed.draws_uniformly |= run.observed.draws_uniformly
            self.watch.forget_traced_values()

    @contextmanager
    def with_input_types(self, **changes: Any) -> Iterator[None]:
        before, self.input_types = self.input_types, replace(self.input_types, **changes)
        try:
            yield
        finally:
            self.input_types = before

    def require_same_handlers(self) -> None:
        """After a point of each path has run untouched. A stand-in may raise where the original does not."""
        if extra := self.observed.handlers - self.observed.handlers_as_written:
            raise Untraceable(f"it catches {min(extra)}, which the trace itself may have caused", "drop the handler")

    def _seen(self, setting: Setting) -> Setting:
        if not (self.bindings.sites or self.input_types.float_parameters):
            return setting
        sites, domain = as_constant((self.bindings.sites or setting.sites, setting.domain))
        return setting.changed(sites=sites, domain=domain)

    def parameters(self) -> dict[str, Any]:
        return {name: self.bindings.params.get(name, value) for name, value in self.params.items()}

    def varying_parameters(self) -> str:
        """The present values of those that take every value, for a message."""
        rows = {name: value for name, value in self.bindings.params.items() if name in self.params}
        rows |= {"sites": self.bindings.sites} if self.bindings.sites else {}
        shown = {name: mapped(str, row if isinstance(row, tuple) else (row,)) for name, row in rows.items()}
        return " and".join(f" with {name} = {','.join(values)}" for name, values in shown.items())

    def call_with(self, setting: Setting, /, *arguments: Any, **keywords: Any) -> Any:
        params = {name: as_parameter(name, value) for name, value in self.parameters().items()}
        function = calling(undecorated(self.function))
        with clock.alarm(limits.CALL_SECONDS + (setting.n if type(setting.n) is int else 0) / 1000):
            return function(*arguments, **params, **keywords)

    def definition(self) -> str:
        """Where the function is defined, for faults that belong to no single line."""
        code = code_of(self.function)
        return f"{code.co_filename.rpartition('/')[2]}:{code.co_firstlineno}" if code else self.name


class GameFunction(UserFunction):
    """A preference, an objective, a precondition or an axiom. After its first `positional` arguments, it is given by
    name whichever it lists of the setting, the parameters and what its caller offers. `others` are the rest."""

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
        offered["setting"] = self._seen(setting)
        keywords = {name: handed_over(offered[name]) for name in (*self.declared_keywords, *self.others)}
        return self.call_with(setting, *handed_over(arguments), **keywords)


class MechanismFunction(UserFunction):
    """A mechanism or an adversary."""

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
        """The assignment rule in this setting."""
        if self.assign == "free" and setting.capacitated:
            raise InputError(f'{self.name} has assign="free", which needs a setting without capacities')
        return self.assign or ("nearest" if setting.capacitated else "free")

    def call_user(self, first: Any, setting: Setting) -> Any:
        current().reports = first
        if self._by_keyword:
            return self.call_with(setting, first, setting=self._seen(setting))
        if self.setting_parameter:
            return self.call_with(setting, first, self._seen(setting))
        return self.call_with(setting, first)
