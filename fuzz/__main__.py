"""Runs the fuzzer from the command line, as `python -m fuzz`."""

import argparse
import itertools
import math
import random
import sys
import time
from collections.abc import Iterable, Sequence

from .kinds import KINDS
from .running import Tally, describe_failure, run_case


def _parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(prog="python -m fuzz", description="Compare verdicts with brute force.")
    length = parser.add_mutually_exclusive_group()
    length.add_argument("--seconds", type=float, default=60, help="start cases for this long (default: 60)")
    length.add_argument("--cases", type=int, help="run this many cases of each kind")
    parser.add_argument(
        "--seed", type=int, help="the first case's seed, from which the rest count up (default: random)"
    )
    parser.add_argument("--kind", action="append", choices=KINDS, help="may be repeated (default: all)")
    return parser


def main(arguments: Sequence[str] | None = None) -> int:
    """Run the fuzzer. Return 1 if it found a disagreement, 130 if it was interrupted, and otherwise 0."""
    parser = _parser()
    options = parser.parse_args(arguments)
    length = options.seconds if options.cases is None else options.cases
    if not length > 0:
        parser.error("--seconds and --cases must be positive")
    first = random.randrange(10**9) if options.seed is None else options.seed
    seeds = itertools.islice(itertools.count(first), options.cases)
    tallies = {kind: Tally() for kind in options.kind or KINDS}
    print(f"seeds from {first}", flush=True)
    exit_code = 0
    try:
        _run_cases(seeds, tallies, options.seconds if options.cases is None else math.inf)
    except KeyboardInterrupt:
        exit_code = 130
    width = max(map(len, tallies))
    for kind, tally in tallies.items():
        print(f"{kind:<{width}}  {tally}")
    return 1 if any(tally.failures for tally in tallies.values()) else exit_code


def _run_cases(seeds: Iterable[int], tallies: dict[str, Tally], seconds: float) -> None:
    """Run a case of each kind for each seed, until the seeds or the seconds run out."""
    end = time.monotonic() + seconds
    for seed in seeds:
        for kind, tally in tallies.items():
            case = run_case(kind, seed)
            tally.add(case)
            if case.disagreements:
                print(describe_failure(kind, seed, case), flush=True)
            if time.monotonic() > end:
                return


if __name__ == "__main__":
    sys.exit(main())
