"""Joins a statement and its proof into one self-contained Lean file."""

from collections.abc import Sequence

from .library import with_imports
from .proof import Proof

PROOF_LINE = "-- Proof"
_HEADER = """\
/- A certificate from cflp-verify. Check it with `lean FILE`: it is accepted if Lean prints no error.
Read as far as the line that says "Proof". Lean's kernel checks that the rest proves `Claim`. -/

set_option autoImplicit false
set_option linter.all false
"""
_LIMITS = "set_option maxRecDepth 100000\nset_option maxHeartbeats 2000000\n"
_AXIOMS = """\
-- An unfinished proof would only be a warning. This makes it an error, and so is any further axiom.
/-- info: 'claim' depends on axioms: [propext, Classical.choice, Quot.sound] -/
#guard_msgs in #print axioms claim
"""
# Mentions each of the three standard axioms, so that the guard is the same whichever of them the proof needs.
_STANDARD_AXIOMS = "have _ := And.intro @propext (And.intro (Classical.em True) (@Quot.sound Unit))"


def document(modules: Sequence[str], statement: Sequence[str], proof: Proof, opening: Sequence[str]) -> str:
    """Return the file. `statement` is its paragraphs after the `modules`, and `opening` the first tactics."""
    stated = with_imports(modules)
    hidden = [each for each in with_imports(proof.modules) if each not in stated]
    tactics = "\n".join([_STANDARD_AXIOMS, *opening, *proof.tactics]).replace("\n", "\n  ")
    paragraphs = [
        _HEADER,
        *(each.body for each in stated),
        "/-! ## The claim. -/",
        *statement,
        PROOF_LINE,
        _LIMITS,
        *(each.body for each in hidden),
        *proof.lemmas,
        f"theorem claim : Claim := by\n  {tactics}",
        _AXIOMS,
    ]
    return "\n\n".join(paragraph.rstrip("\n") for paragraph in paragraphs) + "\n"
