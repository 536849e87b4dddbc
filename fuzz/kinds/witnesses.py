"""Every witness that `check` prints is accepted by a claim, and no given witness refutes what is proved."""

from fractions import Fraction
from random import Random
from typing import Any

import cflp_verify
from cflp_verify import Verdict

from ..case import Case
from ..generators.mechanisms import random_mechanism, random_setting
from ..judging import Judge, show
from ..reference.grid import Example, Grid
from ..reference.model import Setting
from ..reference.properties import PROPERTIES

_GUESSES = 4


def run(case: Case) -> None:
    setting = random_setting(case.random)
    program = random_mechanism(case.random, setting)
    guesses = {prop: _guesses(case.random, setting, prop) for prop in PROPERTIES}
    checked = case.ask(cflp_verify.check, case.write_function(program.source()), setting.keywords(), PROPERTIES)
    printed = [(each, (each.witness.profile, each.witness.reported)) for each in checked if each.witness]
    guessed = [(each, guess) for each in checked if each.decided for guess in guesses[str(each.property)]]
    if not (given := printed + guessed):
        return

    def claim(prop: str | None, example: Example) -> dict[str, Any]:
        witness = {key: show(row) for key, row in zip(("profile", "reported"), example, strict=True) if row}
        return {
            "mechanism": "generated.py:generated",
            "setting": setting.keywords(),
            "property": prop,
            "witness": witness,
        }

    judge = Judge(case, program, setting)
    replayed = case.ask_claims([claim(searched.property, example) for searched, example in given])
    for index, (result, (searched, _)) in enumerate(zip(replayed, given, strict=True)):
        if result.verdict is Verdict.REFUTED:
            case.expect(not searched.is_proved, result, "check proves this property")
            judge.witness(result)
        elif result.verdict is Verdict.PROVED:
            case.disagree(result, "one example proves nothing")
        elif index < len(printed):
            case.expect(result.verdict is Verdict.UNKNOWN, result, "check printed this very witness")


def _guesses(random: Random, setting: Setting, prop: str) -> list[Example]:
    """Some are not even candidates: those of another property, outside the domain, or with an agent too many."""
    grid = Grid(random, setting)
    guesses = random.choices(grid.examples(prop), k=_GUESSES - 1)
    profile, reported = random.choice(grid.examples(random.choice(PROPERTIES)))
    far = (Fraction(random.choice([-9, 9])), *profile[1:])
    return [
        *guesses,
        random.choice([(profile, reported), (profile, far), (far, profile), ((*profile, far[0]), reported)]),
    ]
