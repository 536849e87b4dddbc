"""Condenses the results of an audit into a verdict for each theorem, and a list of corrections."""

import re
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass

from ..audit.claim import Claim
from ..audit.shipped import is_certified_by_default, states_a_theorem
from .certificates import AS_STATED, AT_FIXED_SIZES, IN_PART, NONE, extent, shortfall_lines
from .result import ResultData
from .summary import by_claim, claim_status, grouped, leading

# The statuses that the paper's claims files give to claims which do not simply hold.
FALSE, MENDED, SIDE_CONDITION, OPEN = "false as printed", "construction mended", "needs a side condition", "open"
# What a claim's status makes of its theorem, the gravest first.
_THEOREM_VERDICTS = {FALSE: "false in part", MENDED: "holds; proof mended", SIDE_CONDITION: SIDE_CONDITION}
_HEADINGS = {
    FALSE: "False as printed",
    MENDED: "True, with the construction mended",
    SIDE_CONDITION: "Side conditions",
    OPEN: "Open",
}


@dataclass(frozen=True)
class Theorem:
    """One theorem's line in the overview of an audit.

    Attributes:
        main: The theorem's own claim, such as `thm2`. Its other claims have ids such as `thm2.instance`.
        verdict: What the audit finds of the theorem as a whole, in words.
        scope: The sizes that the main claim covers.
        certificate: How far its statement, as corrected, has Lean certificates. It is empty if none were asked for.
    """

    main: Claim
    verdict: str
    scope: str
    certificate: str


def theorems(results: Sequence[ResultData]) -> list[Theorem]:
    """Return the theorems whose main claim is among the results, in the paper's order."""
    found = []
    for name, group in grouped(results, lambda result: (result.claim or "").partition(".")[0]).items():
        main = next((claim for claim in by_claim(group) if claim.id == name), None)
        if main and re.fullmatch(r"thm\d+", name):
            own = [result for result in group if result.claimed and states_a_theorem(result.claimed)]
            found.append(Theorem(main, _theorem_verdict(group), re.split("[;:]", main.covers)[0], _certificate(own)))
    return sorted(found, key=lambda theorem: int(theorem.main.id.removeprefix("thm")))


def _certificate(parts: Sequence[ResultData]) -> str:
    if not any(result.certification for result in parts):
        return ""
    return extent(parts) if all(result.ok for result in parts) else NONE  # a certified refutation does not count


def _theorem_verdict(results: Sequence[ResultData]) -> str:
    claims, worst = by_claim(results), leading(results)
    if worst.claimed and not worst.ok:
        return claim_status(worst.claimed, claims[worst.claimed])
    statuses = {claim.status for claim in claims}
    for status, verdict in _THEOREM_VERDICTS.items():
        if status in statuses:
            return verdict
    return "holds"


def audit_certificate_lines(results: Sequence[ResultData]) -> list[str]:
    """Return the totals of an audit's certificates, and why a theorem or a refutation falls short of one."""
    counts = Counter(theorem.certificate for theorem in theorems(results) if theorem.certificate)
    if not counts:
        return []
    claims = by_claim(results).items()
    chosen = [each for claim, own in claims for index, each in enumerate(own) if is_certified_by_default(claim, index)]
    refutations = [result for result in chosen if result.claimed and not states_a_theorem(result.claimed)]
    totals = [f"{counts[each]} {each}" for each in (AS_STATED, AT_FIXED_SIZES, IN_PART, NONE) if counts[each]]
    checked = any(result.certification and result.certification.checked for result in chosen)
    title = "Lean's certificates" if checked else "Lean files, not checked,"
    refuted = sum(result.ok and extent([result]) == AS_STATED for result in refutations)
    return [
        "",
        f"{title} for the {counts.total()} theorems, as corrected: {', '.join(totals)}.",
        f"{title} for the claims that are refuted: {refuted} of {len(refutations)}.",
        *shortfall_lines(chosen),
    ]


def corrections(results: Sequence[ResultData]) -> dict[str, list[Claim]]:
    """Return, by heading, the claims that came out as expected and that correct the paper or leave a question open."""
    confirmed = [claim for claim, group in by_claim(results).items() if leading(group).ok]
    sections = {}
    for status, heading in _HEADINGS.items():
        if claims := [claim for claim in confirmed if claim.status == status]:
            sections[heading] = claims
    return sections
