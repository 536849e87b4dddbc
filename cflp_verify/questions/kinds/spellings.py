"""The names under which the literature knows the built-in properties."""

import re
from collections.abc import Collection

from ...model.errors import choose

_TRUTHFUL = "(strategyproof(ness)?|sp|truthful(ness)?|incentivecompatib(le|ility))"
_GROUP = f"(gsp|(group|coalition(al(ly)?)?){_TRUTHFUL})"
# Without capitals, spaces and hyphens.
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


def properties_meant(written: object, known: Collection[str]) -> list[str]:
    """The names among the `known` ones that a user's word stands for."""
    plain = re.sub(r"[\s_-]", "", str(written).lower())
    meant = next((names for pattern, names in _SPELLINGS.items() if re.fullmatch(pattern, plain)), None)
    return meant or [choose("property", written, known)]
