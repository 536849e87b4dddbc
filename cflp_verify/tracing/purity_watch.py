"""Watches running user code for what no stand-in can notice: clocks, files, state, and code that was not rewritten."""

import dis
import numbers
import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from functools import cache, partial
from types import CellType, CodeType, FrameType, FunctionType
from typing import Any, ParamSpec, TypeVar

from ..model.collector import no_collections
from ..model.user_code import CodeOwner, code_of, describe_line, is_followed_frame, owner_of, user_line
from ..symbolic.paths import give_up
from .lazy.unordered import refers_to
from .library.ordering import presort
from .numbers.opaque import TracedNumber
from .numbers.positions import TracedArray
from .runs import Observations, current
from .source.rewriting import is_rewritten
from .state import StateSnapshot, kept_by

Parameters = ParamSpec("Parameters")
Value = TypeVar("Value")
# Modules whose answers can differ between two calls with the same reports.
_OUTSIDE_WORLD = frozenset(
    {"random", "_random", "secrets", "uuid", "time", "datetime", "_datetime", "os", "posix", "nt", "io", "_io"}
    | {"pathlib", "socket", "subprocess", "threading", "_thread", "multiprocessing", "concurrent", "inspect", "gc"}
)
_REFLECTION = frozenset({"type", "id", "is_", "is_not", "_getframe", "getrefcount", "getsizeof", "getprofile"})
_MOST_IN_A_LIBRARY = 5_000  # objects to watch for state
_TYPE_TESTS = frozenset({"isinstance", "hasattr", "getattr"})


def unwatched(function: Callable[Parameters, Value]) -> Callable[Parameters, Value]:
    """Return `function` wrapped so that it runs with the watch off. It is for the engine's own work inside a run."""

    def paused(*arguments: Parameters.args, **options: Parameters.kwargs) -> Value:
        watcher = sys.getprofile()
        sys.setprofile(None)
        try:
            return function(*arguments, **options)
        finally:
            sys.setprofile(watcher)

    return paused


class PurityWatch:
    """A profiler hook that checks that one function depends on its arguments alone, and that a trace sees all of it.

    It has two kinds of finding. An *impurity* is a reason why the function is no function of the reports alone, and
    stops every verdict. A *blind spot* is code that the tracer could not observe, and stops proofs but not tests.
    """

    def __init__(self, observed: Observations, *roots: Any) -> None:
        self.start = StateSnapshot(*roots)
        self._observed, self._blind_spot = observed, ("", "")
        self._snapshots: list[tuple[tuple[Any, ...], StateSnapshot, bool]] = [(roots, self.start, True)]
        self._scanned: set[tuple[CodeType, bool]] = set()
        self._engine_files: set[str] = set()
        self._import: FrameType | None = None
        self._tracing = False
        self._cached: dict[int, tuple[Any, StateSnapshot]] = {}
        self._register_snapshot(self.start, own=True)

    def _register_snapshot(self, state: StateSnapshot, own: bool) -> None:
        """Record a snapshot's caches and any state in it that cannot be read. `own` says that it is of user code."""
        codes = filter(None, map(code_of, state.caches))
        self._observed.cached.update((code.co_filename, code.co_qualname) for code in codes)
        self._suspect(state.hidden, own)
        self._note_cached_values()

    def _own_caches(self) -> list[Any]:
        return [each for _, state, own in self._snapshots if own for each in state.caches]

    def _note_cached_values(self) -> None:
        for each in self._own_caches():
            self._note_cached(*kept_by(each))

    def _note_cached(self, *values: Any) -> None:
        for value in values:
            if id(value) not in self._cached:
                self._cached[id(value)] = value, StateSnapshot(value, by_identity=(TracedNumber,))

    @property
    def impurity(self) -> str:
        """Why the function is no function of the reports alone, or "". It compares the state now with the snapshots."""
        for roots, earlier, own in self._snapshots:
            if not (self._observed.impurity or earlier.hidden) and (
                changed := StateSnapshot(*roots).changed_since(earlier)
            ):
                self._suspect(changed, own)
        self._note_cached_values()
        for value, earlier in self._cached.values():
            if earlier.hidden or StateSnapshot(value, by_identity=(TracedNumber,)).changed_since(earlier):
                self._suspect("it keeps state between calls, in what a cache returns", own=True)
        return self._observed.impurity

    def forget_traced_values(self) -> None:
        """Clear each cache that holds a traced number or array, since a later run may be in another mode."""
        for each in self._own_caches():
            if refers_to(kept := kept_by(each), lambda value: isinstance(value, TracedNumber | TracedArray)):
                self._note_cached(*kept)
                each.cache_clear()

    def require_traceable(self) -> None:
        """Raise `Untraceable` if there is a blind spot."""
        if self._blind_spot[0]:
            give_up(self._blind_spot[0], "compute with plain numbers and lists", self._blind_spot[1])

    def _suspect(self, cause: str, own: bool, place: str = "") -> None:
        """Record a finding: an impurity in the user's `own` code, and a blind spot otherwise. An empty cause is none.

        Libraries keep caches and read clocks without harm, so there the same signs only stand in a proof's way.
        """
        if own:
            if not self._observed.impurity:
                self._observed.impurity = f"{cause} at {place}" if place else cause
        elif cause and not self._blind_spot[0] and not current().untouched:  # such a run says nothing of a trace
            inside = user_line(sys._getframe())
            call, _, library = inside.rpartition(", inside ")
            self._blind_spot = (f"it calls {library}, which cannot be traced,", call) if call else (cause, place)
            if self._tracing:
                self.require_traceable()

    @contextmanager
    def watching(self, tracing: bool = False) -> Iterator[None]:
        """Install the hook for the length of a `with` block."""
        outer, self._tracing, self._import = sys.getprofile(), tracing, None
        # A collection runs other libraries' callbacks, which would be taken for the user's code.
        with no_collections():
            sys.setprofile(self._on_event)
            try:
                yield
            finally:
                sys.setprofile(outer)
                self._tracing = False

    def _on_event(self, frame: FrameType, event: str, argument: Any) -> None:
        """Handle one call or return. This is the function that `sys.setprofile` is given."""
        if frame.f_code.co_filename in self._engine_files:  # most events, so this comes first
            return
        if owner_of(frame.f_globals) is CodeOwner.ENGINE and frame.f_code.co_filename.endswith(".py"):
            self._engine_files.add(frame.f_code.co_filename)
        elif self._import is not None:  # importing a module happens once, and is no part of the function
            if event == "return" and frame is self._import:
                self._import = None
        elif self._blind_spot[0] and not self.start.owns(frame.f_globals):
            return
        elif event == "call":
            if frame.f_code.co_name == "_find_and_load":
                self._import = frame
            elif is_followed_frame(frame):
                self._scan(frame)
            elif frame.f_code.co_qualname == "singledispatch.<locals>.dispatch":
                self._suspect("it dispatches on a type", False, user_line(frame))
            elif frame.f_back is not None and is_followed_frame(frame.f_back):
                self._entering(frame.f_globals.get("__name__", ""), frame.f_back)
        elif event == "return":
            code = frame.f_code
            if (code.co_filename, code.co_qualname) in self._observed.cached and self.start.owns(frame.f_globals):
                self._note_cached(argument)  # before its caller can change it
        elif event == "c_call" and is_followed_frame(frame):
            self._on_built_in(frame, argument)

    def _entering(self, module: str, caller: FrameType) -> None:
        """Record a finding if user code calls into a module whose answers can differ between calls."""
        if module.partition(".")[0] in _OUTSIDE_WORLD or module.startswith("numpy.random"):
            own = "random" in module or self.start.owns(caller.f_globals)
            self._suspect(f"it uses the module {module.lstrip('_')}", own, user_line(caller))

    def _on_built_in(self, frame: FrameType, function: Any) -> None:
        name, owner = function.__name__, getattr(function, "__self__", None)
        if name in _REFLECTION or name in _TYPE_TESTS:  # only the calls that no stand-in answers get here
            self._suspect(f"it calls {name}", False, user_line(frame))
        elif name == "sort" and self._tracing and _passes_no_arguments(frame.f_code, frame.f_lasti):
            presort(owner)
        elif name not in ("write", "flush", "sleep"):
            home = owner if isinstance(owner, type) else type(owner)
            self._entering(getattr(function, "__module__", None) or home.__module__, frame)

    def _scan(self, frame: FrameType) -> None:
        """Read a function's bytecode once, for stores to globals and for tests of type or identity with no hook."""
        code = frame.f_code
        if (key := (code, current().untouched)) in self._scanned:
            return
        self._scanned.add(key)
        own = self.start.owns(frame.f_globals)
        instructions = [i for i in dis.get_instructions(code) if i.opname != "EXTENDED_ARG"]
        for index, instruction in enumerate(instructions):
            line = (instruction.positions and instruction.positions.lineno) or code.co_firstlineno
            place = partial(describe_line, code.co_filename, line)
            if instruction.opname == "STORE_GLOBAL":
                self._suspect(f"it keeps state in `{instruction.argval}`", own, place())
            elif is_rewritten(code):
                continue
            elif instruction.opname == "IS_OP" and not _compares_with_marker(instructions[: index + 1], frame):
                self._suspect("it tests identity with `is`", False, place())
            elif instruction.opname in ("LOAD_GLOBAL", "LOAD_NAME") and _is_reflection(instruction.argval, frame):
                self._suspect(f"it uses {instruction.argval}", False, place())
            elif instruction.opname in ("MATCH_CLASS", "MATCH_SEQUENCE") or instruction.argval == "__class__":
                self._suspect("it tests a type", False, place())
        if not self._blind_spot[0] and not any(frame.f_globals is namespace for namespace in self.start.namespaces):
            # Code that the first walk did not reach, such as a helper imported inside the function.
            roots = (FunctionType(code, frame.f_globals, closure=tuple(CellType() for _ in code.co_freevars)),)
            self._snapshots.append(
                (roots, state := StateSnapshot(*roots, most=None if own else _MOST_IN_A_LIBRARY), own)
            )
            self._register_snapshot(state, own)


def _is_reflection(name: str, frame: FrameType) -> bool:
    value = frame.f_globals.get(name, frame.f_builtins.get(name))
    return value is type or value is id


def _compares_with_marker(instructions: list[dis.Instruction], frame: FrameType) -> bool:
    """Return whether the right side of the last instruction, an `is`, is evidently no number.

    That is so for None, a boolean, and a global such as an enum member.
    """
    attributes: list[str] = []
    for position in range(len(instructions) - 2, -1, -1):
        instruction = instructions[position]
        if instructions[position + 1].is_jump_target:
            return False
        if instruction.opname == "LOAD_ATTR":
            attributes.insert(0, instruction.argval)
        elif instruction.opname == "LOAD_CONST":
            return not attributes and (instruction.argval is None or isinstance(instruction.argval, bool))
        elif instruction.opname == "LOAD_COMMON_CONSTANT":  # the compiler asks whether `all` is still the built-in
            return not attributes
        elif instruction.opname == "LOAD_GLOBAL":
            value = frame.f_globals.get(instruction.argval, 0)
            for attribute in attributes:
                value = getattr(value, attribute, 0)
            return not (isinstance(value, numbers.Number) or callable(value))
        else:
            return False
    return False


@cache
def _passes_no_arguments(code: CodeType, offset: int) -> bool:
    """Return whether the call at this offset of the bytecode has no arguments."""
    return any(
        i.offset == offset and i.opname in ("CALL", "PRECALL") and i.arg == 0 for i in dis.get_instructions(code)
    )
