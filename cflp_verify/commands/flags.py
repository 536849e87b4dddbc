"""The flags that several commands share."""

from argparse import ArgumentParser

from ..questions.sources import BUILT_IN_OBJECTIVES, BUILT_IN_PREFERENCES, built_ins

FUNCTION = "a built-in name, FILE.py:FUNCTION, FILE.py:Class, FILE.ipynb:FUNCTION or MODULE:FUNCTION"


def add_mechanisms(parser: ArgumentParser) -> None:
    parser.add_argument("targets", metavar="MECH", nargs="+", help=FUNCTION)
    add_direct(parser)


def add_direct(parser: ArgumentParser) -> None:
    parser.add_argument("--direct", action="store_true", help="use no reduction: a variable for every agent")


def add_claim_flags(parser: ArgumentParser) -> None:
    parser.add_argument("--thorough", action="store_true", help="use the larger ranges")
    parser.add_argument("-v", "--verbose", action="store_true", help="show every setting's result")


def add_setting_and_game(parser: ArgumentParser) -> None:
    group = parser.add_argument_group("setting", "A size is a number, a range such as 2..5, or a name for every size.")
    group.add_argument("-n", help="agents (default: the total capacity)")
    group.add_argument("-m", help="facilities (default: 1, or one for each capacity)")
    group.add_argument("-k", help="the capacity of every facility (default: no capacities)")
    group.add_argument("--capacities", metavar="C1,C2", help="the capacities, in order")
    group.add_argument("--domain", metavar="LOW,HIGH", help="where reports lie (default: the whole line)")
    group.add_argument("--sites", metavar="A,B,C", help="where facilities may stand; names mean every ascending choice")
    group.add_argument("--where", metavar="CONDITION", action="append", help='which sizes count, as in "k>=2"')
    group = parser.add_argument_group("game", f"P, O and F are each {FUNCTION}.")
    preferences, objectives = (", ".join(built_ins(each)) for each in (BUILT_IN_PREFERENCES, BUILT_IN_OBJECTIVES))
    group.add_argument("--preference", metavar="P", help=f"what an agent wants: {preferences} (default: distance)")
    group.add_argument(
        "--objective", "--cost", metavar="O", help=f"what the designer wants: {objectives} (default: social)"
    )
    group.add_argument("--additive", action="store_true", help="the difference from the optimum, in place of the ratio")
    group.add_argument(
        "--param", metavar="NAME=VALUE", action="append", default=[], help="a keyword argument for the functions"
    )
    group.add_argument(
        "--every", metavar="NAME[:COUNT]", action="append", help="cover every value of this argument, or every list"
    )
    group.add_argument("--given", metavar="F", help="count only the true instances on which F(x, ...) holds")


def add_class(parser: ArgumentParser) -> None:
    group = parser.add_argument_group("class", "By default: deterministic, truthful mechanisms that may impose.")
    group.add_argument("--anonymous", action="store_true", help="assume that agents who swap reports swap costs")
    group.add_argument("--free", action="store_true", help="agents use the facility nearest their true position")
    group.add_argument("--randomized", action="store_true", help="all lotteries that are truthful in expectation")
