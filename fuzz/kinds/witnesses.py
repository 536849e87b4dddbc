"""Checks that a claim accepts every witness that `check` prints, and that no given witness refutes what is proved."""

from fractions import Fraction
from random import Random
from typing import Any

import cflp_verify
from cflp_verify import Verdict

from ..case import Case
from ..checkers.mechanisms import MechanismChecker, write_profile
from ..generators.mechanisms import random_mechanism, random_setting
from ..reference.grid import Example, Grid
from ..reference.model import Setting
from ..reference.properties import PROPERTIES

_GUESSES = 4


def run(case: Case) -> None:
    setting = random_setting(case.random)
    program = random_mechanism(case.random, setting)
    guesses = {property_name: _guesses(case.random, setting, property_name) for property_name in PROPERTIES}
    checked = case.ask(cflp_verify.check, case.write_function(program.source()), setting.keywords(), PROPERTIES)
    printed = [(each, (each.witness.profile, each.witness.reported)) for each in checked if each.witness]
    guessed = [(each, guess) for each in checked if each.decided for guess in guesses[str(each.property)]]
    if not (given := printed + guessed):
        return

    def claim(property_name: str | None, example: Example) -> dict[str, Any]:
        witness = {key: write_profile(row) for key, row in zip(("profile", "reported"), example, strict=True) if row}
        return {
            "mechanism": "generated.py:generated",
            "setting": setting.keywords(),
            "property": property_name,
            "witness": witness,
        }

    checker = MechanismChecker(case, program, setting)
    replayed = case.ask_claims([claim(searched.property, example) for searched, example in given])
    for index, (result, (searched, _)) in enumerate(zip(replayed, given, strict=True)):
        if result.verdict is Verdict.REFUTED:
            case.expect(not searched.is_proved, result, "check proves this property")
            checker.check_witness(result)
        elif result.verdict is Verdict.PROVED:
            case.disagree(result, "one example proves nothing")
        elif index < len(printed):
            case.expect(result.verdict is Verdict.UNKNOWN, result, "check printed this very witness")


def _guesses(random: Random, setting: Setting, property_name: str) -> list[Example]:
    """Return some candidates for a witness.

    The last may be malformed: meant for another property, outside the domain, or with an agent too many.
    """
    grid = Grid(random, setting)
    guesses = random.choices(grid.examples(property_name), k=_GUESSES - 1)
    profile, reported = random.choice(grid.examples(random.choice(PROPERTIES)))
    far = (Fraction(random.choice([-9, 9])), *profile[1:])
    return [
        *guesses,
        random.choice([(profile, reported), (profile, far), (far, profile), ((*profile, far[0]), reported)]),
    ]
