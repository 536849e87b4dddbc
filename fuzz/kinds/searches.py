"""A found bound may not exceed the ratio of a verified mechanism in its class, and its proof must be tamper-proof."""

import re
from fractions import Fraction
from functools import partial
from typing import Any

import cflp_verify
from cflp_verify import Verdict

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
    kind = {"randomized": random.random() < 0.5, "anonymous": random.random() < 0.3}
    kind["free"] = "capacities" not in game and random.random() < 0.4
    saved = case.folder / "found.py"
    (found,) = case.ask(cflp_verify.lower_bound, **game, **kind, save=saved)
    case.expect(found.verdict in (Verdict.PROVED, Verdict.UNKNOWN), found, "the input is well formed")
    if not found.is_proved or not isinstance(bound := found.value, Fraction):
        return
    case.files[saved.name] = text = saved.read_text(encoding="utf-8")
    # These all let agents choose where there are no capacities, and keep within the domain.
    for name in (*_DETERMINISTIC, *_LOTTERIES * kind["randomized"]):
        properties = ["truthful", *["anonymous"] * kind["anonymous"]]
        if case.ask(cflp_verify.check, name, properties=properties, **game):
            (ratio,) = case.ask(cflp_verify.ratio, name, **game)
            beaten = ratio.is_proved and not isinstance(ratio.value, str | None) and ratio.value < bound
            case.expect(not beaten, found, f"{name} is truthful, with the ratio {ratio.value}")
    check = partial(case.ask, cflp_verify.lower_bound, at_least=bound, **game, **kind)
    (again,) = check(f"{saved}:found")
    case.expect(again.verdict in (Verdict.PROVED, Verdict.UNKNOWN), again, "the search proved this very file")
    if floors := list(re.finditer(r"at_least=(.*)\)", text)):
        floor = random.choice(floors)
        changed = case.write("changed.py", f"{text[: floor.end(1)]} + 1{text[floor.end(1) :]}")
        (result,) = check(f"{changed}:found")
        case.expect(not result.is_proved, result, "a floor that was met exactly has been raised")
