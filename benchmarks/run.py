"""Times cflp-verify, CrossHair and a direct z3 encoding in one run, and prints the tables of docs/benchmarks.md."""

import argparse
import os
import random
import shlex
import statistics
import subprocess
import sys
import time
from collections.abc import Callable
from dataclasses import dataclass
from fractions import Fraction
from functools import partial
from pathlib import Path

HERE = Path(__file__).parent
REPEATS = 3  # for jobs under ten seconds; the median is shown

# Each job, and its command with {pmm} or {eig} in place of the mechanism.
COMMANDS = [
    ("`check pmm -m 3 -k 3`", "check {pmm} -m 3 -k 3"),
    ("`--help`", "--help"),
    ("PMM truthful, m = 10, k = 1000", "check {pmm} -m 10 -k 1000 -p truthful"),
    ("PMM truthful, m = 20, k = 5", "check {pmm} -m 20 -k 5 -p truthful"),
    ("PMM social ratio, m = 8, k = 1000", "ratio {pmm} -m 8 -k 1000 --equals 4001"),
    ("PMM social ratio, m = 12, k = 10", "ratio {pmm} -m 12 -k 10 --equals 61"),
    ("EIG truthful, n = 10,001", "check {eig} -n 10001 --capacities 6000,5000 -p truthful"),
    ("EIG strong GSP, n = 40", "check {eig} -n 40 --capacities 25,20 -p strong-gsp"),
    ("Theorem 6, m = 3, k = 5", "lower-bound approach-the-middle -m 3 -k 5 --cost social --at-least 3"),
    ("PMM truthful, m = 50, k = 5", "check {pmm} -m 50 -k 5 -p truthful"),
    ("PMM truthful, m = 200, k = 5", "check {pmm} -m 200 -k 5 -p truthful"),
    ("PMM social ratio, m = 50, k = 5", "ratio {pmm} -m 50 -k 5"),
    ("PMM social ratio, m = 12, every k", "ratio {pmm} -m 12 -k k --where k>=2 --equals 6*k+1"),
    ("PMM truthful, every m and k", "check pmm -m m -k k -p truthful"),
    ("finding Theorem 6's bound, m = 2, k = 4", "lower-bound -m 2 -k 4 --at-least 3"),
    ("the whole audit, `paper`", "paper"),
]
BUILT_IN = {"pmm": "pmm", "eig": "eig"}
COPIES = {name: shlex.quote(f"{HERE / 'user_copies.py'}:{name}") for name in BUILT_IN}


@dataclass(frozen=True)
class Measurement:
    """The time, the peak memory and the output of one job."""

    seconds: float
    megabytes: float
    output: str = ""


def measure_process(words: list[str]) -> Measurement:
    """Run Python with these arguments, and stop if it fails. The memory is the peak of its largest process."""
    start = time.perf_counter()
    with subprocess.Popen([sys.executable, *words], stdout=subprocess.PIPE, text=True, cwd=HERE) as process:
        output = process.stdout.read() if process.stdout else ""
        _, status, usage = os.wait4(process.pid, 0)
    if status:
        sys.exit(f"failed: {shlex.join(words)}\n{output}")
    return Measurement(time.perf_counter() - start, usage.ru_maxrss / 1024, output)


def median_of(attempt: Callable[[], Measurement]) -> Measurement:
    """Return the median time and the largest memory of a few attempts. A long job is attempted only once."""
    runs = [attempt()]
    if runs[0].seconds < 10:
        runs += [attempt() for _ in range(REPEATS - 1)]
    return Measurement(statistics.median(run.seconds for run in runs), max(run.megabytes for run in runs))


def measure_command(text: str) -> Measurement:
    """Measure one cflp-verify command, from start to exit."""
    return median_of(lambda: measure_process(["-m", "cflp_verify", *shlex.split(text)]))


def measure_call(job: str, mechanism: str = "") -> Measurement:
    """Measure one call of the Python API, which a fresh interpreter times after its imports."""

    def attempt() -> Measurement:
        whole = measure_process([__file__, "--inside", job, mechanism])
        return Measurement(float(whole.output), whole.megabytes)

    return median_of(attempt)


def time_call(job: str, mechanism: str) -> float:
    """Return the seconds that one job takes: "baseline", "run", or "k=K" for truthfulness at m = 2 and k = K."""
    import cflp_verify

    call: Callable[[], object]
    if job == "baseline":
        from baseline import pmm_is_truthful

        call = partial(pmm_is_truthful, 2, 4)
    elif job == "run":
        chance = random.Random(0)
        profile = [Fraction(chance.randrange(10**9), 1000) for _ in range(10**6)]
        call = partial(cflp_verify.run, mechanism, m=10, k=10**5, profile=profile)
    else:
        cflp_verify.check("median", n=1)  # the first call imports z3
        call = partial(cflp_verify.check, mechanism, m=2, k=int(job.removeprefix("k=")), properties="truthful")
    start = time.perf_counter()
    if not call():
        sys.exit(f"{job} was not proved")
    return time.perf_counter() - start


def crosshair_seconds() -> float:
    """Return the seconds that CrossHair takes to confirm InnerPoint's truthfulness."""
    flags = ["--report_all", "--per_condition_timeout=1800", "--max_uninteresting_iterations=1000000"]
    result = measure_process(["-m", "crosshair", "check", "crosshair_inner_point.py", *flags])
    if "Confirmed over all paths" not in result.output:
        sys.exit(f"CrossHair did not confirm the contract: {result.output}")
    return result.seconds


def print_row(job: str, runs: list[Measurement], baseline: str, baseline_seconds: float) -> None:
    """Print a job's row. `runs` has the built-in mechanism's measurement, and then that of the user's copy, if any."""
    built_in = f"{runs[0].seconds:.2f}"
    copy = f"{runs[1].seconds:.2f}" if len(runs) > 1 else ""
    share = max(run.seconds for run in runs) / baseline_seconds
    relative = f"{baseline}/{1 / share:.0f}" if share <= 0.5 else f"{share:.2g} {baseline}"
    print(f"| {job} | {built_in} | {copy} | {relative} | {max(run.megabytes for run in runs):.0f} |", flush=True)


def print_times(b: float, c: float) -> None:
    """Print the main table, given the seconds that the baselines B and C took."""
    print("| job | built-in (s) | user's copy (s) | slower of the two | peak MB |")
    print("| --- | --- | --- | --- | --- |")
    pmm, inner_point = ("pmm", "user_copies.py:pmm"), ("im", "user_copies.py:inner_point")
    print_row("PMM truthful, m = 2, k = 4, in process", [measure_call("k=4", name) for name in pmm], "B", b)
    print_row("InnerPoint truthful, n = 6, in process", [measure_call("k=3", name) for name in inner_point], "C", c)
    for job, template in COMMANDS:
        commands = dict.fromkeys(template.format(**names) for names in (BUILT_IN, COPIES))
        print_row(job, [measure_command(command) for command in commands], "B", b)
    print_row("`run`, a million agents, m = 10, in process", [measure_call("run", name) for name in pmm], "B", b)


def print_scaling() -> None:
    print("| comparison | measured |")
    print("| --- | --- |")
    jobs = {"truthfulness at m = 10": "check pmm -m 10 -p truthful", "social ratio at m = 8": "ratio pmm -m 8"}
    for job, command in jobs.items():
        small, large = (measure_command(f"{command} -k {k}").seconds for k in (100, 1000))
        print(f"| PMM's {job}, k = 1000 against k = 100 | {large / small:.2f} times the time |")
    sweep = "check pmm -m 4..9 -k 2..9 -p truthful"
    one, two = (measure_command(f"{sweep} --jobs {workers}").seconds for workers in (1, 2))
    print(f"| a sweep of 48 settings, two workers against one | {one / two:.2f} times the speed |")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--inside", nargs=2, help=argparse.SUPPRESS)
    if inside := parser.parse_args().inside:
        print(time_call(*inside))
        return
    b, c = measure_call("baseline").seconds, crosshair_seconds()
    print(f"The direct z3 encoding takes B = {b:.1f} s, and CrossHair takes C = {c:.1f} s.\n")
    print_times(b, c)
    print()
    print_scaling()


if __name__ == "__main__":
    main()
