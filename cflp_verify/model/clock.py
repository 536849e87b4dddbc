"""Keeping deadlines inside a worker, and interrupting user code that runs too long.

The engine cooperates by calling `check`. The pool kills a worker that ignores its deadline.
"""

import math
import signal
import threading
import time
from collections.abc import Iterator
from contextlib import AbstractContextManager, contextmanager
from types import FrameType

from . import limits
from .errors import CallTooLong, OutOfTime
from .user_code import user_line

_deadline = math.inf
_last_deadline = math.inf  # the outermost one
_alarm_installed = False
_broken_import = ""  # why an import was interrupted


def remaining() -> float:
    """Return the seconds until the innermost deadline."""
    return _deadline - time.monotonic()


def _on_alarm(_signal: int, frame: FrameType | None) -> None:
    # Outside the user's code the engine polls `check` itself, at points where stopping is safe.
    if not (place := user_line(frame)):
        return
    if module := _being_imported(frame):
        _interrupt_import(module, place)
    else:
        raise (CallTooLong if remaining() > 0 else OutOfTime)(f"the function did not return in time; it was at {place}")


def _being_imported(frame: FrameType | None) -> str:
    """Return the module of the outermost unfinished import that the user's code started, or ""."""
    name = ""
    while frame is not None and frame.f_code.co_name not in ("call_user", "load_user"):
        if frame.f_code.co_name == "_find_and_load":
            name = frame.f_locals.get("name", name)
        frame = frame.f_back
    return name


def _interrupt_import(module: str, place: str) -> None:
    """Let an import run until the outermost deadline. If it is interrupted then, no user code runs here again.

    An interrupted import leaves half a package behind, and Python takes the next attempt for a circular import.
    """
    global _broken_import
    if (left := _last_deadline - time.monotonic()) > 0:
        signal.setitimer(signal.ITIMER_REAL, min(left, limits.CALL_SECONDS), 0.1)
        return
    _broken_import = f"time ran out while {module} was being imported; it was at {place}"
    raise OutOfTime(_broken_import)


def check() -> None:
    """Raise `OutOfTime` if the deadline has passed."""
    if remaining() <= 0:
        raise OutOfTime("time ran out")


@contextmanager
def deadline(seconds: float) -> Iterator[None]:
    """Give the block this many seconds."""
    global _deadline, _last_deadline, _alarm_installed
    if hasattr(signal, "setitimer") and threading.current_thread() is threading.main_thread():
        signal.signal(signal.SIGALRM, _on_alarm)
        _alarm_installed = True
    outer, _deadline = _deadline, time.monotonic() + seconds
    if outer == math.inf:
        _last_deadline = _deadline
    try:
        yield
    finally:
        _deadline = outer


def all_but(share: float, most: float) -> AbstractContextManager[None]:
    """Return a deadline that keeps back this share of the remaining time, but no more than `most` seconds."""
    return deadline(remaining() - min(remaining() * share, most))


def at_most(seconds: float, share: float = 1.0) -> AbstractContextManager[None]:
    """Return a deadline of these seconds or of this share of the remaining time, whichever is less."""
    return deadline(min(seconds, remaining() * share))


@contextmanager
def alarm(seconds: float | None) -> Iterator[None]:
    """Interrupt user code after `seconds`, or at the deadline. `None` pauses an alarm while the engine works."""
    if not _alarm_installed or _deadline == math.inf:
        yield
        return
    if _broken_import and seconds is not None:
        raise OutOfTime(_broken_import)
    delay = 0.0 if seconds is None else max(1e-3, min(seconds, remaining()))
    outer = signal.setitimer(signal.ITIMER_REAL, delay, 0.1)
    try:
        yield
    finally:
        signal.setitimer(signal.ITIMER_REAL, *outer)
