"""Writes the outline of a lower bound's proof: for each case, its profiles and the facts that contradict each other."""

from itertools import groupby
from typing import Any

from ..symbolic.display import show
from ..symbolic.paths import Path
from .adversary_paths import AdversaryPath
from .cases import Contradiction
from .variables import TermProfile, profile_name

_CASES_SHOWN = 3
_LONGEST_CONDITION = 200  # characters


def _show_profile(profile: TermProfile) -> str:
    runs = [(len(list(run)), show(entry)) for entry, run in groupby(profile)]
    return ", ".join(f"{count}@{entry}" if count > 1 else entry for count, entry in runs)


def describe_case(path: Path[AdversaryPath], contradiction: Contradiction) -> dict[str, Any]:
    """Return one case of the proof, in the form that the JSON output has."""
    case: dict[str, Any] = {"when": [show(condition) for condition in path.conditions]}
    if path.value.ties:
        case["up_to_names"] = True
    case["profiles"] = {profile_name(question): _show_profile(each) for question, each in enumerate(path.value.asked)}
    case["uses"] = contradiction
    return case


def outline_lines(cases: list[dict[str, Any]]) -> list[str]:
    """Return the lines of text that show the first few cases."""
    lines = ["Only an outline is given, and no steps."]
    lines += ["P1[i] is where agent i is served on P1, and 3@0 is three agents at 0."]
    if any("up_to_names" in case for case in cases):
        lines.append("On P1, agents who report alike are named in the order in which they are served.")
    for number, case in enumerate(cases[:_CASES_SHOWN], 1):
        condition = ", if " + " and ".join(case["when"])
        if not case["when"] or len(condition) >= _LONGEST_CONDITION:
            condition = ""
        lines.append(f"case {number} of {len(cases)}{condition}:")
        lines += [f"  {name} = {profile}" for name, profile in case["profiles"].items()]
        lines.append("  these cannot all hold:")
        lines += [f"  - {fact}" for fact in case["uses"]]
    if len(cases) > _CASES_SHOWN:
        lines.append(f"--json lists all {len(cases)} cases.")
    return lines
