"""docs/limits.md gives each limit the value that the code has."""

import re
from importlib import import_module
from pathlib import Path

import pytest

from cflp_verify.model import limits

PAGE = (Path(__file__).parents[2] / "docs/limits.md").read_text(encoding="utf-8")

# The words that begin a row of the page, and the constants whose values the rest of the row must give, in order.
ROWS = {
    "agents, or one capacity": ["AGENTS"],
    "facilities": ["FACILITIES"],
    "sites": ["SITES"],
    "values in one": ["PARAMETER_VALUES"],
    "settings in one sweep": ["SWEEP_SETTINGS", "SWEEP_CANDIDATES"],
    "one number": ["NUMBER_DIGITS"],
    "one formula": ["EXPRESSION_LENGTH", "EXPRESSION_DEPTH"],
    "a power in a formula": ["EXPONENT"],
    "a formula with its definitions": ["EXPANDED_SIZE", "EXPANDED_DEPTH"],
    "claims in one file": ["CLAIMS_PER_FILE", "SETTINGS_PER_FILE"],
    "a dotted key": ["DOTTED_KEY_PARTS"],
    "`@id` references": ["audit.reading._LONGEST_REFERENCE"],
    "symbolic sizes in a closed form": ["audit.statements._MOST_NAMES"],
    "a claims file or": ["FILE_BYTES"],
    "a notebook": ["NOTEBOOK_BYTES"],
    "a profile's file": ["PROFILE_BYTES"],
    "time for one result": ["DEFAULT_TIMEOUT_SECONDS"],
    "memory of one worker": ["DEFAULT_MEMORY_MB"],
    "paths through a function": ["PATHS", "PATHS_BEFORE_ESTIMATE"],
    "branches on one path": ["BRANCHES_PER_PATH"],
    "combinations of random outcomes": ["RANDOM_OUTCOMES"],
    "random draws": ["DRAWS_PER_RUN"],
    "one call of a function": ["CALL_SECONDS"],
    "a power of a position": ["tracing.numbers.positions._LARGEST_POWER"],
    "a rounded position": ["tracing.numbers.symbolic._LARGEST_INDEX"],
    "agents, for an objective": ["scoring.formulas._MOST_LISTED"],
    "terms in a rule": ["provers.showing._BUDGET"],
    "z3 on a whole": ["solver.nonlinear._FIRST_TRY_SECONDS", "solver.nonlinear._LAST_TRY_SECONDS"],
    "cells of a nonlinear": ["solver.nonlinear._CELL_SECONDS", "solver.nonlinear._MOST_OPEN_CELLS"],
    "a certificate": ["solver.certificates._MOST_RAYS", "solver.certificates._MOST_TERMS"],
    "guesses at": ["provers.ratios.nonlinear._GUESSES"],
    "improvements to": ["provers.ratios.optimum._NONLINEAR_ROUNDS"],
    "sizes that a ratio's": [
        "provers.all_sizes.upper_bound._MOST_SINGLE_SIZES",
        "provers.chains.ratios.MOST_SINGLE_SIZES",
    ],
    "worst cases that": ["provers.all_sizes.attainment._ROUNDS"],
    "an adversary's questions": ["QUESTIONS_PER_PATH"],
    "rounds for a lower bound on": ["lower_bounds.distances._REFINEMENTS"],
    "rounds for a lower bound in": ["lower_bounds.any_game._ROUNDS"],
    "rounds to find the weights": ["lower_bounds.lotteries.weights._ROUNDS"],
    "sizes that a lower bound's": ["lower_bounds.all_sizes.verdicts._SIZES_ONE_BY_ONE"],
    "one query in a recheck": ["NONLINEAR_RECHECK_SECONDS"],
}


def value_of(constant):
    module, _, name = constant.rpartition(".")
    return getattr(import_module(f"cflp_verify.{module or 'model.limits'}"), name)


@pytest.mark.parametrize(("label", "constants"), ROWS.items(), ids=ROWS)
def test_a_row_gives_the_values_in_the_code(label, constants):
    (cell,) = re.findall(rf"(?m)^\| {re.escape(label)}[^|]*\| (.*) \|$", PAGE)
    numbers = [float(text.replace(",", "")) for text in re.findall(r"\b\d[\d,]*(?:\.\d+)?", cell)]
    assert numbers[: len(constants)] == list(map(value_of, constants))


def test_every_constant_in_the_limits_module_has_a_row():
    listed = {constant for constants in ROWS.values() for constant in constants}
    assert {name for name in vars(limits) if name.isupper()} <= listed
