"""Checks that no verified mechanism beats a bound that the search finds, and that an altered proof is rejected."""

import re
from fractions import Fraction
from functools import partial
from typing import Any

import cflp_verify
from cflp_verify import Result, Verdict

from ..case import Case

_SETTINGS: tuple[dict[str, Any], ...] = (
    {"n": 2},
    {"n": 3},
    {"n": 2, "domain": "0,1"},
    {"n": 3, "sites": "0,1,3"},
    {"n": 3, "m": 2},
    {"n": 3, "capacities": "2,1"},
    {"n": 3, "capacities": "2,2"},
    {"n": 4, "capacities": "2,2"},
    {"n": 4, "capacities": "3,2"},
)
_GAMES: tuple[dict[str, Any], ...] = (
    {"objective": "social"},
    {"objective": "max"},
    {"objective": "max"},
    {"objective": "max", "additive": True, "domain": "0,1"},
    {"objective": "social", "preference": "obnoxious", "domain": "0,1"},
    {"objective": "least", "preference": "closeness", "domain": "0,1"},
)
_DETERMINISTIC = (
    "median",
    "leftmost",
    "clamped-point",
    "far-end",
    "nearest-site",
    "two-extremes",
    "pmm",
    "pipm",
    "eig",
)
_LOTTERIES = ("left-right-middle", "five-thirds", "random-dictator")


def run(case: Case) -> None:
    random = case.random
    game = random.choice(_SETTINGS)
    game = game | random.choice(_GAMES if game.keys() <= {"n", "domain"} else _GAMES[:3])
    mechanism_class = {"randomized": random.random() < 0.5, "anonymous": random.random() < 0.3}
    mechanism_class["free"] = "capacities" not in game and random.random() < 0.4
    saved = case.folder / "found.py"
    (found,) = case.ask(cflp_verify.lower_bound, **game, **mechanism_class, save=saved)
    case.expect(found.verdict in (Verdict.PROVED, Verdict.UNKNOWN), found, "the input is well formed")
    if not found.is_proved or not isinstance(bound := found.value, Fraction):
        return
    case.files[saved.name] = text = saved.read_text(encoding="utf-8")
    _compare_with_mechanisms(case, found, bound, game, mechanism_class)
    check = partial(case.ask, cflp_verify.lower_bound, at_least=bound, **game, **mechanism_class)
    (again,) = check(f"{saved}:found")
    case.expect(again.verdict in (Verdict.PROVED, Verdict.UNKNOWN), again, "the search proved this very file")
    if terms := list(re.finditer(r"at_least=(.*)\)", text)):
        term = random.choice(terms)
        changed = case.write("changed.py", f"{text[: term.end(1)]} + 1{text[term.end(1) :]}")
        (result,) = check(f"{changed}:found")
        case.expect(not result.is_proved, result, "an `at_least` that was met exactly has been raised")


def _compare_with_mechanisms(
    case: Case, found: Result, bound: Fraction, game: dict[str, Any], mechanism_class: dict[str, bool]
) -> None:
    """Check that no built-in mechanism of the class has a ratio below the bound that was found."""
    # These all let agents choose where there are no capacities, and keep within the domain.
    names = (*_DETERMINISTIC, *_LOTTERIES) if mechanism_class["randomized"] else _DETERMINISTIC
    properties = ["truthful", "anonymous"] if mechanism_class["anonymous"] else ["truthful"]
    for name in names:
        if case.ask(cflp_verify.check, name, properties=properties, **game):
            (ratio,) = case.ask(cflp_verify.ratio, name, **game)
            beaten = ratio.is_proved and not isinstance(ratio.value, str | None) and ratio.value < bound
            case.expect(not beaten, found, f"{name} is truthful, with the ratio {ratio.value}")
