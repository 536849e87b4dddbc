"""Recognises the other names under which the literature knows the built-in properties."""

import re
from collections.abc import Collection
from difflib import get_close_matches

from ...model.errors import InputError, choose, unknown_name

_TRUTHFUL = "(strategyproof(ness)?|sp|truthful(ness)?|incentivecompatib(le|ility))"
_GROUP = f"(gsp|(group|coalition(al(ly)?)?){_TRUTHFUL})"
# The properties that each pattern means. It is matched without capitals, spaces and hyphens.
_SPELLINGS = {
    f"{_TRUTHFUL}(inexpectation)?|dsic|ic": ["truthful"],
    f"weak(ly)?{_GROUP}|wgsp": ["weak-gsp"],
    f"strong(ly)?{_GROUP}|sgsp": ["strong-gsp"],
    # Papers use the bare name for either, so both are decided.
    _GROUP: ["weak-gsp", "strong-gsp"],
    "pareto(optimal(ity)?|efficien(t|cy))|po": ["pareto"],
    "anonymity": ["anonymous"],
    "feasibility": ["feasible"],
}
# The usual forms of the long spellings, which are suggested for a misspelt one.
_SUGGESTED = (
    "strategyproof", "incentive-compatible", "group-strategyproof", "weakly-group-strategyproof",
    "strongly-group-strategyproof", "pareto-optimal", "pareto-efficient",
)  # fmt: skip


def properties_meant(written: object, known: Collection[str]) -> list[str]:
    """Return the names among the `known` ones that a user's word stands for, or raise an InputError."""
    word = str(written).strip()
    plain = re.sub(r"[\s_-]", "", word.lower())
    for pattern, names in _SPELLINGS.items():
        if re.fullmatch(pattern, plain):
            return names
    try:
        return [choose("property", written, known)]
    except InputError:
        closest = get_close_matches(word.lower()[:200], [*known, *_SUGGESTED], n=1)
        if closest and closest[0] in _SUGGESTED:
            raise InputError(unknown_name("property", word, closest)) from None
        raise
