"""Finds the claims that ship with the package: the paper's, and those from the literature."""

import re
from collections.abc import Sequence
from importlib import import_module
from pathlib import Path

from ..model.errors import choose
from ..model.finding import Verdict
from .claim import Claim
from .reading import read_claims

# Patterns for the files in cflp_verify.proofs.
PAPER = ("paper-*.toml",)
LITERATURE = ("catalogue.toml", "literature.toml")
CITATION = (
    "G. Auricchio, Z. Wang and J. Zhang, Facility Location Problems with Capacity Constraints: Two Facilities and "
    "Beyond, IJCAI 2024, with its appendix"
)


def shipped_claims(files: Sequence[str], wanted: Sequence[str] = (), thorough: bool = False) -> list[Claim]:
    """Return the claims in the files, or those that the `wanted` names select."""
    folder = Path(import_module("cflp_verify.proofs").__path__[0])
    claims = [
        claim for pattern in files for path in sorted(folder.glob(pattern)) for claim in read_claims(path, thorough)
    ]
    known = {name for claim in claims for name in _selectors(claim, files)}
    names = {choose("claim", name, known) for name in wanted}
    return [claim for claim in claims if not names or names & _selectors(claim, files)]


def states_a_theorem(claim: Claim) -> bool:
    """Return whether one of the paper's claims is a theorem as corrected, or a part of one, such as `thm4.max`."""
    return re.fullmatch(r"thm\d+(\.(social|max|anonymous))?", claim.id) is not None


def is_certified_by_default(claim: Claim, index: int) -> bool:
    """Return whether the whole audit certifies this request of a claim. One counterexample is enough to refute it."""
    return states_a_theorem(claim) or (claim.expect is Verdict.REFUTED and index == 0)


def _selectors(claim: Claim, files: Sequence[str]) -> set[str]:
    """Return the names that select a claim: `thm2` also selects `thm2.instance`, and `table1` the table's cells."""
    parts = claim.id.split(".")
    selectors = {".".join(parts[: end + 1]) for end in range(len(parts))}
    if claim.table and files == PAPER:
        selectors.add("table1")
    return selectors
