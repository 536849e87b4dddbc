"""A user's function, bound to its options and parameters and ready to be called."""

from collections.abc import Callable, Collection, Iterator, Mapping
from contextlib import contextmanager, nullcontext
from dataclasses import replace
from fractions import Fraction
from typing import Any

from ..model import clock, limits
from ..model.errors import InputError, LoadError
from ..model.evaluation import Precision
from ..model.mechanism import options_of, undecorated
from ..model.setting import Setting
from ..model.user_code import code_of
from .instruments import Instruments
from .jitter import seeds
from .kinds import FLOAT
from .library import stand_in
from .plain_fractions import reading_floats
from .reading import Reading, converted
from .runs import Habits, Run, current, running
from .signatures import arguments_lacking, keywords_taken, setting_parameter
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


class UserCode:
    """One watch lasts for the function's whole life, so that state set up by its very first call is noticed."""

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
        self.bindings, self.habits = bindings or Bindings(), Habits()
        self.reading = Reading()
        self.watch = Watch(self.habits, function, self.params)
        self._instruments = Instruments(self.watch.start)

    @contextmanager
    def running(self, **options: Any) -> Iterator[Run]:
        """Inside this, the function has its one meaning."""
        instruments, options = self._instruments, options | ({"precision": Precision.ROUNDED} if seeds else {})
        with instruments.in_place(), reading_floats(), running(Run(self.habits, instruments.adopt, **options)) as run:
            yield run

    @contextmanager
    def running_untouched(self, params_as: type[Fraction | float]) -> Iterator[Run]:
        """Inside this it runs as written, except that its draws are enumerated."""
        samples, instruments = self.habits.samples, self._instruments
        adopt = instruments.adopt if samples else lambda _: None
        with (
            running(Run(replace(self.habits), adopt, precision=Precision.ROUNDED, untouched=params_as)) as run,
            instruments.in_place() if samples else nullcontext(),
        ):
            yield run

    def _seen(self, setting: Setting) -> Setting:
        setting = setting.changed(sites=self.bindings.sites) if self.bindings.sites else setting
        if convert := current().untouched:
            return setting.changed(sites=converted(setting.sites, convert), domain=converted(setting.domain, convert))
        return setting

    def parameters(self) -> dict[str, Any]:
        return {name: self.bindings.params.get(name, value) for name, value in self.params.items()}

    def _call(self, setting: Setting, /, *arguments: Any, **keywords: Any) -> Any:
        params, convert = self.parameters(), current().untouched
        params = {
            name: self.reading.parameter(name, converted(value, convert) if convert else value)
            for name, value in params.items()
        }
        function = stand_in(undecorated(self.function))
        with clock.alarm(limits.CALL_SECONDS + (setting.n if type(setting.n) is int else 0) / 1000):
            return function(*arguments, **params, **keywords)

    def definition(self) -> str:
        """Where the function is defined, for faults that belong to no single line."""
        code = code_of(self.function)
        return f"{code.co_filename.rpartition('/')[2]}:{code.co_firstlineno}" if code else self.name


class GameFunction(UserCode):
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
        self.lists = keywords_taken(function, [*offered, "setting"], positional)
        taken = keywords_taken(function, params, positional) - self.lists
        super().__init__(name, function, {key: params[key] for key in taken}, bindings)
        self.others = arguments_lacking(name, function, positional, {*self.lists, *self.params})

    def call_user(self, setting: Setting, /, *arguments: Any, **offered: Any) -> Any:
        offered["setting"] = self._seen(setting)
        keywords = {name: offered[name] for name in (*self.lists, *self.others)}
        return self._call(setting, *arguments, **keywords)


class UserFunction(UserCode):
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
        if self._asks_for_an_array():
            self.reading = Reading(FLOAT, axes=1)

    def _asks_for_an_array(self) -> bool:
        annotations = getattr(undecorated(self.function), "__annotations__", {})
        code = code_of(self.function)
        first = annotations.get(code.co_varnames[0], "") if code and code.co_argcount else ""
        return "ndarray" in str(first).lower() and "list" not in str(first).lower()

    def rule(self, setting: Setting) -> str:
        """The assignment rule in this setting."""
        if self.assign == "free" and setting.capacitated:
            raise InputError(f'{self.name} has assign="free", which needs a setting without capacities')
        return self.assign or ("nearest" if setting.capacitated else "free")

    @contextmanager
    def read_as(self, **changes: Any) -> Iterator[None]:
        before, self.reading = self.reading, replace(self.reading, **changes)
        try:
            yield
        finally:
            self.reading = before

    def call_user(self, first: Any, setting: Setting) -> Any:
        self.habits.numpy |= self.reading.has_arrays and not self.reading.untouched
        current().reports = first
        if self._by_keyword:
            return self._call(setting, first, setting=self._seen(setting))
        return self._call(setting, first, *[self._seen(setting)] * bool(self.setting_parameter))
