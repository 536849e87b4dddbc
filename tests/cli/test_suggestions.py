"""A misspelt command, flag or choice gets the closest correct one."""

import pytest

from cflp_verify.cli.arguments import command_parser, parse_arguments
from cflp_verify.commands import COMMANDS
from cflp_verify.model.errors import InputError


@pytest.mark.parametrize(
    ("command", "meant"),
    [
        ("check median -n 3 --propery truthful", "--property"),
        ("check --propery truthful median -n 3", "--property"),
        ("check median -n 3 --properties=truthful", "--property"),
        ("check median -n 3 -property truthful", "--property"),
        ("check median -n 3 -timeout 5", "--timeout"),
        ("check median --n 3", "-n"),
        ("check median -N 3", "-n"),
        ("ratio median -n 3 --cots max", "--cost"),
        ("ratio median -n 3 --at_most 2", "--at-most"),
        ("run median --profil 0,1", "--profile"),
        ("run median -profile 0,1", "--profile"),
        ("paper --verbos", "--verbose"),
        ("list --jsno", "--json"),
        ("--verison", "--version"),
        ("--hlep", "--help"),
        ("--jsno check median -n 3", "--json"),
        ("lowerbound -n 2", "lower-bound"),
        ("check medain -n 3", "median"),
        ("check median -n 3 -p anonymus", "anonymous"),
        ("check median -n 3 -p strategyprof", "strategyproof"),
        ("check median -n 3 -p pareto-optimla", "pareto-optimal"),
        ("check median -n 3 --preference obnoxius", "obnoxious"),
        ("ratio median -n 3 --objective socail", "social"),
        ("run median --profile 0,1 --reports-as flaot", "float"),
        ("lower-bound move-onto-facilty -n 2 --at-least 2", "move-onto-facility"),
        ("literature far-edn", "far-end"),
    ],
)
def test_the_closest_spelling_is_suggested(cli, command, meant):
    code, text = cli(command)
    assert code == 2
    assert f"did you mean {meant!r}?" in text


@pytest.mark.parametrize("command", COMMANDS)
def test_every_long_flag_is_suggested_when_a_letter_is_missing(command):
    for flag in command_parser(command).flags:
        if flag.startswith("--"):
            with pytest.raises(InputError, match=f"did you mean '{flag}'"):
                parse_arguments([command, flag[:-2] + flag[-1]])


@pytest.mark.parametrize(
    ("command", "message"),
    [
        ("-n 3 check median", "name a command before -n"),
        ("ratio median -n 3 --at-most -inf", "expected one argument"),
        ("check median -n 3 --zzz", "the choices are"),
    ],
)
def test_other_faults_are_not_taken_for_misspellings(cli, command, message):
    code, text = cli(command)
    assert code == 2
    assert message in text


def test_a_value_may_still_be_attached_to_a_short_flag(cli):
    assert cli("check median -nn -ptruthful")[0] == 0
