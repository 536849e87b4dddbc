"""The ways a question can fail to get an answer."""

import os
from collections.abc import Collection, Iterable, Sequence
from itertools import islice


class InputError(ValueError):
    """Bad input. The message names the cause and is shown as it stands."""


class LoadError(InputError):
    """A mechanism or adversary cannot be loaded, whatever the setting."""


class UnsupportedSetting(InputError):
    """Raised by a mechanism to refuse a setting outside its framework. `by` is then its name."""

    by = ""

    def attributed(self, name: str) -> "UnsupportedSetting":
        refusal = UnsupportedSetting(f"{name} refuses this setting: {self}")
        refusal.by = name
        return refusal


class Undecided(Exception):
    """The question stays open. The message says why."""


class OutOfTime(BaseException):
    """The deadline passed. Not an `Exception`, so that a mechanism's own handlers let it through."""


class CallTooLong(OutOfTime):
    """One call of user code passed its own limit, before the deadline."""


def describe_surprise(error: BaseException) -> str:
    """An exception that nothing expected, with the place that a bug report needs."""
    import traceback

    frames = traceback.extract_tb(error.__traceback__)[-1:]
    place = "".join(f" ({os.path.basename(frame.filename)}:{frame.lineno})" for frame in frames)
    return f"unexpected {type(error).__name__}: {str(error)[:300]}{place}"


def unknown_name(kind: str, name: str, known: Iterable[str]) -> str:
    """A message for a name that does not exist, with the closest one that does."""
    from difflib import get_close_matches

    # Bounded, so that a file full of misspelt names is still read in linear time.
    name, choices = name[:200], sorted(choice[:200] for choice in islice(known, 201))
    if len(choices) > 200:
        return f"unknown {kind} {name!r}"
    close = get_close_matches(name, choices, n=1) or get_close_matches(name.lower(), choices, n=1)
    if close:
        return f"unknown {kind} {name!r}; did you mean {close[0]!r}?"
    listed = ", ".join(choices[:30]) + (", ..." if len(choices) > 30 else "")
    return f"unknown {kind} {name!r}" + (f"; the choices are {listed}" if choices else "")


class KnownNames:
    """Known names, found whatever the capitals and stray spaces, and with `_` for `-`."""

    def __init__(self, kind: str, known: Iterable[str]) -> None:
        self._kind, self._known = kind, {_plain(name): name for name in known}

    def __call__(self, written: object) -> str:
        if (name := self._known.get(_plain(str(written)))) is None:
            raise InputError(unknown_name(self._kind, str(written).strip(), self._known.values()))
        return name


def _plain(name: str) -> str:
    return "-".join(name.lower().replace("_", " ").replace("-", " ").split())


def choose(kind: str, written: object, known: Collection[str]) -> str:
    """The known name that `written` means."""
    return written if isinstance(written, str) and written in known else KnownNames(kind, known)(written)


def names_in_short(names: Sequence[str], most: int = 3) -> str:
    return ", ".join(names[:most]) + (f" and {len(names) - most} more" if names[most:] else "")
