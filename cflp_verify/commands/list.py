"""The command `list`, which names everything that is built in."""

import inspect
from dataclasses import dataclass

from ..audit.shipped import PAPER, shipped_claims
from ..questions import sources
from ..questions.kinds.properties import PROPERTIES

TITLES = {
    "mechanism": "Mechanisms",
    "preference": "Preferences",
    "objective": "Objectives",
    "adversary": "Adversaries",
    "property": "Properties",
    "claim": "The paper's claims",
}
_MODULES = {
    "mechanism": sources.BUILT_IN_MECHANISMS,
    "preference": sources.BUILT_IN_PREFERENCES,
    "objective": sources.BUILT_IN_OBJECTIVES,
    "adversary": sources.BUILT_IN_ADVERSARIES,
}


@dataclass(frozen=True)
class ListEntry:
    """One built-in thing: its kind (a key of `TITLES`), its name, and a sentence about it."""

    kind: str
    name: str
    summary: str


def list_built_ins() -> list[ListEntry]:
    """List the built-in mechanisms, preferences, objectives, adversaries and properties, and the paper's claims.

    Returns:
        A list of entries, each with a `kind`, a `name` and a `summary`.

    Example:
        >>> import cflp_verify
        >>> [entry.name for entry in cflp_verify.list() if entry.kind == "property"][:2]
        ['feasible', 'truthful']
    """
    entries = [
        ListEntry(kind, name, _first_paragraph(function))
        for kind, module in _MODULES.items()
        for name, function in sources.built_ins(module).items()
    ]
    entries += [ListEntry("property", name, each.meaning) for name, each in PROPERTIES.items()]
    # An id with a dot, such as thm2.instance, is a part of another claim.
    entries += [ListEntry("claim", claim.id, claim.says) for claim in shipped_claims(PAPER) if "." not in claim.id]
    return entries


def _first_paragraph(function: object) -> str:
    paragraph = (inspect.getdoc(function) or "").partition("\n\n")[0]
    return " ".join(paragraph.split())
