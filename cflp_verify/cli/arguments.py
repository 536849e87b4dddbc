"""Parses the command line. It imports no solver, so that `--help` is instant."""

import argparse
import re
from collections.abc import Sequence
from difflib import get_close_matches
from importlib import import_module
from types import ModuleType
from typing import NoReturn

from ..commands import COMMANDS
from ..model.errors import InputError, choose, unknown_name
from ..version import VERSION

_EPILOG = """examples:
  cflp-verify paper thm2
  cflp-verify check mine.py:f -m 2 -k 2..4 -p truthful
  cflp-verify ratio pmm -m 4 -k k --where "k>=2" --cost social

exit codes: 0 proved, 1 refuted or not forced, 2 error, 3 unknown, 130 interrupted"""


class _Parser(argparse.ArgumentParser):
    """An argument parser that raises an InputError for bad input, where argparse would exit."""

    def error(self, message: str) -> NoReturn:
        raise InputError(f"{message} (see {self.prog} --help)")

    @property
    def flags(self) -> list[str]:
        """Every spelling of every flag, such as both -p and --property."""
        return [flag for action in self._actions for flag in action.option_strings]

    def unknown_flag(self, word: str) -> InputError:
        """Return the error for a word that is no flag of this parser, with the closest one that is."""
        return InputError(unknown_name("flag", _flag_in(word), self.flags))


def command_module(name: str) -> ModuleType:
    """Import and return the module of a command."""
    return import_module(f"..commands.{name.replace('-', '_')}", __package__)


def parse_arguments(words: Sequence[str]) -> argparse.Namespace:
    """Return the values of the command's flags, with the name of the command in `command`."""
    # --json is the one flag that may stand before the command.
    position = next((index for index, word in enumerate(words) if word != "--json"), len(words))
    if position == len(words) or words[position].startswith("-"):
        _answer_without_command(words)
    name = choose("command", words[position], COMMANDS)
    arguments = _parse_flags(command_parser(name), [*words[:position], *words[position + 1 :]])
    arguments.command = name
    return arguments


def command_parser(name: str) -> _Parser:
    """Return the parser of one command's flags."""
    # Imported here, since the flags name the built-in games, which the overall --help has no need to load.
    from ..commands.flags import add_reports, add_running

    parser = _Parser(f"cflp-verify {name}", description=COMMANDS[name], allow_abbrev=False)
    parser.add_argument("--json", action="store_true", help="write one JSON document to standard output")
    if name != "list":
        command_module(name).add_flags(parser)
        add_running(parser)
        add_reports(parser)
    return parser


def _answer_without_command(words: Sequence[str]) -> None:
    """Print the help or the version and exit, or else raise an InputError that says what is wrong."""
    description = "Prove or refute claims about facility-location mechanisms on a line."
    parser = _Parser(
        "cflp-verify", description=description, epilog=_EPILOG, formatter_class=argparse.RawDescriptionHelpFormatter
    )
    parser.add_argument("--version", action="version", version=f"cflp-verify {VERSION}")
    commands = parser.add_subparsers(metavar="COMMAND", required=True)
    for name, summary in COMMANDS.items():
        commands.add_parser(name, help=summary, description=summary)
    if not words:
        parser.print_help()
    try:
        parser.parse_args(words)
    except InputError:
        flag = next((_flag_in(word) for word in words if word != "--json"), "")
        known = [*parser.flags, "--json"]
        if get_close_matches(flag.lower(), known, cutoff=0.75):
            raise InputError(unknown_name("flag", flag, known)) from None
        if flag:
            raise InputError(f"name a command before {flag}, as in: cflp-verify check median -n 3") from None
        raise


def _parse_flags(parser: _Parser, words: Sequence[str]) -> argparse.Namespace:
    """Return the values of the flags. A misspelt flag is reported before any other fault, which it may have caused."""
    for word in words:
        # argparse would read -property as -p with the value "roperty".
        if f"-{_flag_in(word)}" in parser.flags and re.match(r"-[a-z]{2}", word):
            raise parser.unknown_flag(word)
    try:
        arguments, extra = parser.parse_known_intermixed_args(_with_negatives_attached(words))
    except InputError:
        for word in words:
            if re.match(r"--[A-Za-z]", word) and _flag_in(word) not in parser.flags:
                raise parser.unknown_flag(word) from None
        raise
    for word in extra:
        if word.startswith("-"):
            raise parser.unknown_flag(word)
    if extra:
        parser.error(f"unexpected argument {extra[0]!r}")
    return arguments


def _flag_in(word: str) -> str:
    """Return a word such as --jobs=2 without its value."""
    return word.partition("=")[0]


def _with_negatives_attached(words: Sequence[str]) -> list[str]:
    """Return the words with `--profile -1,2` joined into `--profile=-1,2`. argparse would take -1,2 for a flag."""
    joined: list[str] = []
    for word in words:
        if joined and re.fullmatch(r"--?[a-z][a-z-]*", joined[-1]) and re.match(r"-[\d.]", word):
            joined[-1] += f"={word}"
        else:
            joined.append(word)
    return joined
