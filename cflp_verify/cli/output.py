"""Prints results, errors and progress to the terminal."""

import json
import os
import re
import sys
from collections.abc import Iterator
from contextlib import contextmanager, suppress

from ..api.results import Results
from ..reports.summary import printable
from ..workers.options import Progress

# The words that each ANSI colour marks: green, red and yellow.
_COLOURS = {
    "32": "proved|holds",
    "31": "refuted|error|FAILED|ERROR",
    "33": "unknown|UNKNOWN|not-forced|open|false as printed|false in part|needs a side condition"
    "|holds; proof mended|construction mended",
}


def _coloured(text: str) -> str:
    """Return the text with its verdicts in colour, if standard output is a terminal that wants colour."""
    if not (sys.stdout and sys.stdout.isatty()) or os.environ.get("NO_COLOR"):
        return text
    for code, words in _COLOURS.items():
        text = re.sub(rf"(?<=  )({words})(?=:|  |$)", rf"\033[{code}m\1\033[0m", text, flags=re.MULTILINE)
    return text


def print_error(message: str) -> None:
    with suppress(OSError):
        print(printable(message), file=sys.stderr)


def _is_only_bad_input(results: Results) -> bool:
    """Return whether the only result says that the input could not be read, or the function not loaded."""
    if len(results) != 1 or len(results.everything) != 1:
        return False
    return results[0].request is None or results[0].unloadable


def print_results(results: Results, as_json: bool, verbose: bool = False) -> bool:
    """Print the results, and return whether that worked. A reader that stops early, as `head` does, is no failure."""
    if as_json:
        text = json.dumps(results.to_json(), indent=1)
    elif _is_only_bad_input(results):
        print_error(f"error: {results[0].reason}")
        return True
    else:
        heading = f"Audit of {results.audit_of}\n\n" if results.audit_of else ""
        text = heading + _coloured(results.as_text(verbose))
    try:
        print(text, flush=True)
    except OSError as error:
        discard_output()
        if not isinstance(error, BrokenPipeError):
            print_error(f"error: cannot write the output: {error.strerror}")
            return False
    return True


def discard_output() -> None:
    """Send standard output nowhere. Python would otherwise try again at exit to write what is left."""
    os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())


@contextmanager
def progress_line() -> Iterator[Progress | None]:
    """Give a function that draws a progress bar on standard error, or None if that is no terminal."""

    def update(activity: str, done: int, total: int) -> None:
        filled = 30 * done // total
        print(
            f"\r\033[K{activity} [{'#' * filled}{'.' * (30 - filled)}] {done}/{total}",
            end="",
            file=sys.stderr,
            flush=True,
        )

    if not (sys.stderr and sys.stderr.isatty()):
        yield None
        return
    print("working...", end="", file=sys.stderr, flush=True)
    try:
        yield update
    finally:
        print("\r\033[K", end="", file=sys.stderr, flush=True)
