"""The flags of each command, the signature of its function and the function's docstring all list the same things."""

import inspect
import re

import pytest

import cflp_verify
from cflp_verify.api.keywords import EVIDENCE_KEYWORDS, GAME_KEYWORDS, RUN_KEYWORDS, SETTING_KEYWORDS
from cflp_verify.cli.arguments import command_parser
from cflp_verify.cli.dispatch import OUTPUT_FLAGS
from cflp_verify.commands import COMMANDS

# A `Setting` object, a callback, what --export-smt turns on, and the keyword for --cost, which shares --objective's.
ONLY_IN_PYTHON = {"setting", "progress", "keep_queries", "cost"}
ON_CLAIMS = ("paper", "literature", "claims")
WITH_RESULTS = [name for name in COMMANDS if name != "list"]


def function_of(command):
    return getattr(cflp_verify, command.replace("-", "_"))


def parameters_of(command):
    return inspect.signature(function_of(command)).parameters


@pytest.mark.parametrize("command", COMMANDS)
def test_the_flags_are_the_keywords(command):
    flags = {action.dest for action in command_parser(command)._actions} - {"help", *OUTPUT_FLAGS}
    assert flags == parameters_of(command).keys() - ONLY_IN_PYTHON - {"latex"}  # the one report that is a keyword too


@pytest.mark.parametrize("command", WITH_RESULTS)
def test_the_signature_lists_every_shared_keyword(command):
    parameters = parameters_of(command)
    shared = RUN_KEYWORDS if command in ON_CLAIMS else SETTING_KEYWORDS | GAME_KEYWORDS | RUN_KEYWORDS
    assert {*shared, "latex"} <= parameters.keys()
    assert not any(each.kind is each.VAR_KEYWORD for each in parameters.values())


@pytest.mark.parametrize("command", WITH_RESULTS)
def test_a_shared_keyword_has_the_same_type_and_default_everywhere(command):
    reference, parameters = parameters_of("check"), parameters_of(command)
    for name in parameters.keys() & (SETTING_KEYWORDS | GAME_KEYWORDS | RUN_KEYWORDS | EVIDENCE_KEYWORDS).keys():
        assert parameters[name].annotation == reference[name].annotation
        assert parameters[name].default == reference[name].default


@pytest.mark.parametrize("command", WITH_RESULTS)
def test_the_docstring_describes_every_parameter_once(command):
    described = re.findall(r"^ {4}\*?(\w+): ", inspect.getdoc(function_of(command)), re.MULTILINE)
    assert sorted(described) == sorted(parameters_of(command))


@pytest.mark.parametrize(
    ("command", "positional"),
    [
        ("check", ["mechanisms", "setting", "properties"]),
        ("ratio", ["mechanisms", "setting", "cost"]),
        ("equivalent", ["first", "second", "setting"]),
        ("lower-bound", ["adversary", "setting", "cost"]),
        ("bounds", ["setting", "cost"]),
        ("run", ["mechanism", "setting", "profile"]),
        ("crosscheck", ["mechanisms", "setting"]),
        ("show", ["mechanisms", "setting"]),
    ],
)
def test_the_positional_arguments_keep_their_order(command, positional):
    parameters = parameters_of(command).values()
    assert [each.name for each in parameters if each.kind is each.POSITIONAL_OR_KEYWORD] == positional


@pytest.mark.parametrize(
    ("command", "keyword", "meant"),
    [
        ("check", "property", "properties"),
        ("check", "capacity", "capacities"),
        ("check", "N", "n"),
        ("ratio", "atmost", "at_most"),
        ("ratio", "param", "params"),
        ("lower-bound", "randomised", "randomized"),
        ("paper", "time_out", "timeout"),
    ],
)
def test_a_misspelt_keyword_is_an_error_with_a_suggestion(command, keyword, meant):
    results = function_of(command)("median", **{keyword: 1})
    assert (results.verdict, results.reason) == ("error", f"unknown argument {keyword!r}; did you mean {meant!r}?")
