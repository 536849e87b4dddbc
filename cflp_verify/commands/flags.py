"""Declares the flags that several commands share."""

from argparse import ArgumentParser

from ..model import limits
from ..questions.sources import BUILT_IN_OBJECTIVES, BUILT_IN_PREFERENCES, built_ins

FUNCTION_HELP = "a built-in name, FILE.py:FUNCTION, FILE.py:Class, FILE.ipynb:FUNCTION or MODULE:FUNCTION"


def add_mechanisms(parser: ArgumentParser) -> None:
    parser.add_argument("mechanisms", metavar="MECH", nargs="+", help=FUNCTION_HELP)
    add_direct(parser)


def add_direct(parser: ArgumentParser) -> None:
    parser.add_argument("--direct", action="store_true", help="use no reduction: a variable for every agent")


def add_claim_flags(parser: ArgumentParser) -> None:
    parser.add_argument("--thorough", action="store_true", help="use the larger ranges")
    parser.add_argument("-v", "--verbose", action="store_true", help="show every setting's result")


def add_setting_and_game(parser: ArgumentParser) -> None:
    _add_setting(parser)
    _add_game(parser)


def _add_setting(parser: ArgumentParser) -> None:
    sizes = "A size is a number, a range such as 2..5, or a symbolic size such as k, which stands for every value."
    group = parser.add_argument_group("setting", sizes)
    group.add_argument("-n", help="agents (default: the total capacity)")
    group.add_argument("-m", help="facilities (default: 1, or one for each capacity)")
    group.add_argument("-k", help="the capacity of every facility (default: no capacities)")
    group.add_argument("--capacities", metavar="C1,C2", help="the capacities, in order")
    group.add_argument("--domain", metavar="LOW,HIGH", help="where reports lie (default: the whole line)")
    group.add_argument(
        "--sites", metavar="A,B,C", help="where facilities may stand; letters mean every ascending choice"
    )
    group.add_argument("--where", metavar="CONDITION", action="append", help='which sizes count, as in "k>=2"')


def _add_game(parser: ArgumentParser) -> None:
    group = parser.add_argument_group("game", f"P, O and F are each {FUNCTION_HELP}.")
    preferences, objectives = (", ".join(built_ins(each)) for each in (BUILT_IN_PREFERENCES, BUILT_IN_OBJECTIVES))
    group.add_argument("--preference", metavar="P", help=f"what an agent wants: {preferences} (default: distance)")
    group.add_argument(
        "--objective", "--cost", metavar="O", help=f"what the designer wants: {objectives} (default: social)"
    )
    group.add_argument("--additive", action="store_true", help="the difference from the optimum, in place of the ratio")
    group.add_argument(
        "--param",
        dest="params",
        metavar="NAME=VALUE",
        action="append",
        default=[],
        help="a keyword argument for the functions",
    )
    group.add_argument(
        "--every", metavar="NAME[:COUNT]", action="append", help="cover every value of this argument, or every list"
    )
    group.add_argument("--given", metavar="F", help="count only the true instances on which F(x, ...) holds")


def add_mechanism_class(parser: ArgumentParser) -> None:
    """Add the flags that choose the class of mechanisms which a lower bound speaks of."""
    group = parser.add_argument_group(
        "class", "By default: deterministic, truthful mechanisms that may assign an agent to any facility."
    )
    group.add_argument("--anonymous", action="store_true", help="assume that agents who swap reports swap costs")
    group.add_argument("--free", action="store_true", help="agents use the facility nearest their true position")
    group.add_argument("--randomized", action="store_true", help="all lotteries that are truthful in expectation")


def add_running(parser: ArgumentParser) -> None:
    """Add the flags that say how the work is run, which every command but `list` has."""
    group = parser.add_argument_group("running")
    timeout = f"the deadline for each result (default: {limits.DEFAULT_TIMEOUT_SECONDS:g})"
    group.add_argument("--timeout", metavar="SECONDS", type=float, help=timeout)
    group.add_argument("--jobs", metavar="N", type=int, help="worker processes (default: all cores)")
    memory = f"the cap for each worker (default: {limits.DEFAULT_MEMORY_MB})"
    group.add_argument("--memory", metavar="MB", type=int, help=memory)
    group.add_argument("--scheduler", metavar="ADDRESS", help="run on this Dask cluster")
    group.add_argument("--recheck", action="store_true", help="have cvc5 decide every query again")


def add_certificates(parser: ArgumentParser) -> None:
    group = parser.add_argument_group("certificates")
    group.add_argument("--certify", action="store_true", help="have Lean check a proof of each verdict")
    group.add_argument("--export-lean", metavar="DIR", help="write those proofs as Lean files, with an index")


def add_reports(parser: ArgumentParser) -> None:
    """Add the flags that write the results to files. In Python, these are methods of `Results`."""
    group = parser.add_argument_group("reports")
    group.add_argument("--junit", metavar="FILE", help="write JUnit XML")
    group.add_argument("--html", metavar="FILE", help="write a self-contained page")
    group.add_argument("--latex", metavar="FILE", help="write a LaTeX document, whose parts can be pasted")
    group.add_argument("--plot", metavar="FILE", help="draw the witness, as .svg, .png or .pdf")
    group.add_argument("--export-smt", metavar="DIR", help="write every query as SMT-LIB 2, with an index")
