"""The exceptions for questions that get no answer, and helpers for messages about misspelt names."""

import os
from collections.abc import Collection, Iterable, Sequence
from itertools import islice


class InputError(ValueError):
    """The error for bad input, whose message names the cause and is shown as it stands.

    It is a `ValueError`. Functions such as `check` catch it and give a result with the verdict `error`; `Setting` and
    the decorators raise it.

    Examples:
        >>> from cflp_verify import InputError, Setting
        >>> try:
        ...     Setting(n=7, capacities=(3, 3))
        ... except InputError as error:
        ...     print(error)
        capacities 3,3 serve only 6 of the 7 agents
    """


class LoadError(InputError):
    """The error that a mechanism or an adversary cannot be loaded, whatever the setting."""


class UnsupportedSetting(InputError):
    """The error with which a mechanism refuses a setting that it is not meant for.

    The verdict is then `error`, and not a refutation. `setting.require` raises it for you.

    Attributes:
        by: The name of the mechanism that refused, once the tool has caught the error.

    Examples:
        >>> from cflp_verify import UnsupportedSetting, check
        >>> def middle(x):
        ...     if len(x) % 2 == 0:
        ...         raise UnsupportedSetting("n must be odd")
        ...     return sorted(x)[len(x) // 2]
        >>> check(middle, n=4, properties="truthful").verdict
        'error'
    """

    by = ""

    def attributed(self, name: str) -> "UnsupportedSetting":
        """Return the same refusal, with the name of the mechanism that made it."""
        refusal = UnsupportedSetting(f"{name} refuses this setting: {self}")
        refusal.by = name
        return refusal


class Undecided(Exception):
    """The signal that a question stays open, with a message that says why."""


class OutOfTime(BaseException):
    """The signal that the deadline passed. It is no `Exception`, so a mechanism's own handlers let it through."""


class CallTooLong(OutOfTime):
    """The signal that one call of user code passed its own time limit, before the deadline."""


def describe_surprise(error: BaseException) -> str:
    """Describe an exception that nothing expected, with the place that a bug report needs."""
    import traceback

    frames = traceback.extract_tb(error.__traceback__)[-1:]
    place = "".join(f" ({os.path.basename(frame.filename)}:{frame.lineno})" for frame in frames)
    return f"unexpected {type(error).__name__}: {str(error)[:300]}{place}"


def unknown_name(kind: str, name: str, known: Iterable[str]) -> str:
    """Return the message for a name that does not exist, which suggests the closest one that does."""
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
    """A lookup of known names that ignores capitals and stray spaces, and takes `_` for `-`."""

    def __init__(self, kind: str, known: Iterable[str]) -> None:
        self._kind, self._known = kind, {_plain(name): name for name in known}

    def __call__(self, written: object) -> str:
        if (name := self._known.get(_plain(str(written)))) is None:
            raise InputError(unknown_name(self._kind, str(written).strip(), self._known.values()))
        return name


def _plain(name: str) -> str:
    return "-".join(name.lower().replace("_", " ").replace("-", " ").split())


def choose(kind: str, written: object, known: Collection[str]) -> str:
    """Return the known name that `written` means, or raise an `InputError` with a suggestion."""
    return written if isinstance(written, str) and written in known else KnownNames(kind, known)(written)


def names_in_short(names: Sequence[str], most: int = 3) -> str:
    """List the first few names, and say how many more there are."""
    return ", ".join(names[:most]) + (f" and {len(names) - most} more" if names[most:] else "")
