"""Calling the function that a command names, and writing the reports that it asks for."""

import json
import signal
import threading
from argparse import Namespace
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import asdict
from typing import Any

from ..api.results import Interrupted, Results, input_error
from ..model.errors import InputError
from ..questions.params import WrittenParams
from ..reports.text import table
from .arguments import command_module
from .destinations import Destinations
from .output import progress_line, show

_REPORT_FLAGS = ("json", "verbose", "junit", "html", "plot", "export_smt")


def carry_out(arguments: Namespace) -> int:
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
    shown = show(results, arguments.json, getattr(arguments, "verbose", False))
    if results.interrupted:
        raise KeyboardInterrupt
    return results.exit_code if written and shown else 2


def _ignore_interruptions() -> None:
    if threading.current_thread() is threading.main_thread():
        signal.signal(signal.SIGINT, signal.SIG_IGN)


@contextmanager
def _one_interruption() -> Iterator[None]:
    """A second Ctrl-C would strike while the first one's reports are being written."""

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


def _call(arguments: Namespace, progress: Any) -> Results:
    keywords = {
        key: value
        for key, value in vars(arguments).items()
        if key not in (*_REPORT_FLAGS, "command", "targets", "operands")
    }
    if "param" in keywords:
        keywords["params"] = WrittenParams(map(_split_param, keywords.pop("param")))
        conditions = keywords["where"] or []
        keywords["where"] = ", ".join(f"({each})" if conditions[1:] else each for each in conditions) or None
    targets = arguments.operands if "operands" in arguments else [arguments.targets]
    command = getattr(command_module(arguments.command), arguments.command.replace("-", "_"))
    results: Results = command(*targets, **keywords, keep_queries=bool(arguments.export_smt), progress=progress)
    return results


def _split_param(text: str) -> tuple[str, str]:
    name, equals, value = text.partition("=")
    if not equals or not name.strip().isidentifier():
        raise InputError(f"--param takes NAME=VALUE, as in p=1/4,3/4, not {text!r}")
    return name, value


def _list(as_json: bool) -> int:
    from ..commands.list import TITLES, list_built_ins

    entries = list_built_ins()
    if as_json:
        print(json.dumps({**Results().to_json(), "results": [asdict(entry) for entry in entries]}, indent=1))
        return 0
    sections = (
        "\n  ".join([title, *table([[entry.name, entry.summary] for entry in entries if entry.kind == kind])])
        for kind, title in TITLES.items()
    )
    print("\n\n".join(sections))
    return 0
