"""The entry point of the `cflp-verify` command."""

import sys
from collections.abc import Sequence

from .arguments import parse_arguments

INTERRUPTED = 130


def main(argv: Sequence[str] | None = None) -> int:
    """Run the command that the arguments name, and return its exit code."""
    words = list(sys.argv[1:] if argv is None else argv)
    sys.set_int_max_str_digits(0)  # an exact result may have any number of digits
    for stream in (sys.stdout, sys.stderr):
        if hasattr(stream, "reconfigure"):
            stream.reconfigure(errors="backslashreplace")
    try:
        return _run(words)
    except KeyboardInterrupt:
        print("interrupted", file=sys.stderr)
        return INTERRUPTED


def _run(words: list[str]) -> int:
    """Return the command's exit code, which is 2 for any exception. Python's own code, 1, would mean "refuted"."""
    try:
        arguments = parse_arguments(words)
        from .dispatch import run_command

        return run_command(arguments)
    except Exception as error:
        from ..api.results import input_error
        from .output import discard_output, print_results

        if isinstance(error, BrokenPipeError):
            discard_output()
        else:
            print_results(input_error(error), as_json="--json" in words)
        return 2
