"""Calls the function that a command names, and writes the reports that its flags ask for."""

import json
import signal
import threading
from argparse import Namespace
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import asdict

from ..api.results import Interrupted, Results, input_error
from ..model.errors import InputError
from ..questions.params import WrittenParams
from ..reports.layout import table
from ..workers.options import Progress
from .arguments import command_module
from .destinations import Destinations
from .output import print_results, progress_line

# The flags that choose how the results are written. They are the only ones that are not passed on as keywords.
OUTPUT_FLAGS = ("json", "verbose", "junit", "html", "latex", "plot", "export_smt")


def run_command(arguments: Namespace) -> int:
    """Run the command, write and print its results, and return the exit code."""
    if arguments.command == "list":
        return _list(arguments.json)
    destinations = Destinations(arguments)
    with _one_interruption():
        try:
            with progress_line() as progress:
                results = _call(arguments, progress)
            _ignore_interruptions()
        except Exception as error:  # the reports must say so too, or an old one would stand
            results = input_error(error)
        except KeyboardInterrupt as stop:
            results = stop.results if isinstance(stop, Interrupted) else Results(interrupted=True)
        written = destinations.write(results)  # first, since whoever reads the output may stop reading
    shown = print_results(results, arguments.json, getattr(arguments, "verbose", False))
    if results.interrupted:
        raise KeyboardInterrupt
    return results.exit_code if written and shown else 2


def _ignore_interruptions() -> None:
    if threading.current_thread() is threading.main_thread():
        signal.signal(signal.SIGINT, signal.SIG_IGN)


@contextmanager
def _one_interruption() -> Iterator[None]:
    """Let only the first Ctrl-C interrupt. A second would strike while the reports are being written."""

    def interrupt(*_: object) -> None:
        _ignore_interruptions()
        raise KeyboardInterrupt

    if threading.current_thread() is not threading.main_thread():
        yield
        return
    before = signal.signal(signal.SIGINT, interrupt)
    try:
        yield
    finally:
        signal.signal(signal.SIGINT, before)


def _call(arguments: Namespace, progress: Progress | None) -> Results:
    """Call the command's function, with each flag as the keyword of the same name."""
    keywords = {key: value for key, value in vars(arguments).items() if key not in (*OUTPUT_FLAGS, "command")}
    if "params" in keywords:
        keywords["params"] = WrittenParams(map(_split_param, keywords["params"]))
    if "where" in keywords:
        keywords["where"] = _all_of(keywords["where"] or [])
    # `*ids` and `*files` cannot be passed by name.
    positional = [keywords.pop(name) for name in ("ids", "files") if name in keywords]
    function = getattr(command_module(arguments.command), arguments.command.replace("-", "_"))
    results: Results = function(*positional, **keywords, keep_queries=bool(arguments.export_smt), progress=progress)
    return results


def _all_of(conditions: list[str]) -> str | None:
    """Return one condition that holds where those of all the --where flags do."""
    if len(conditions) > 1:
        conditions = [f"({each})" for each in conditions]
    return ", ".join(conditions) or None


def _split_param(text: str) -> tuple[str, str]:
    name, equals, value = text.partition("=")
    if not equals or not name.strip().isidentifier():
        raise InputError(f"--param takes NAME=VALUE, as in p=1/4,3/4, not {text!r}")
    return name, value


def _list(as_json: bool) -> int:
    """Print the output of `list`, and return its exit code."""
    from ..commands.list import TITLES, list_built_ins

    entries = list_built_ins()
    if as_json:
        print(json.dumps({**Results().to_json(), "results": [asdict(entry) for entry in entries]}, indent=1))
        return 0
    sections = []
    for kind, title in TITLES.items():
        rows = [[entry.name, entry.summary] for entry in entries if entry.kind == kind]
        sections.append("\n  ".join([title, *table(rows)]))
    print("\n\n".join(sections))
    return 0
