"""An audit at a glance: a line for each theorem, and then the findings that matter."""

import re
from collections.abc import Sequence
from dataclasses import dataclass

from ..audit.claim import Claim
from .result import ResultData
from .summary import by_claim, claim_status, grouped, leading

FALSE, MENDED, SIDE_CONDITION, OPEN = "false as printed", "construction mended", "needs a side condition", "open"
# The gravest first: a claim's status, what it makes of its theorem, and the heading of such findings.
_GRADES = (
    (FALSE, "false in part", "False as printed"),
    (MENDED, "holds; proof mended", "True, with the construction mended"),
    (SIDE_CONDITION, SIDE_CONDITION, "Side conditions"),
)


@dataclass(frozen=True)
class Theorem:
    """`main` is the claim whose id the others extend."""

    main: Claim
    verdict: str
    scope: str


def theorems(results: Sequence[ResultData]) -> list[Theorem]:
    found = []
    for name, group in grouped(results, lambda result: (result.claim or "").partition(".")[0]).items():
        claims = by_claim(group)
        if re.fullmatch(r"thm\d+", name) and (main := next((each for each in claims if each.id == name), None)):
            worst, statuses = leading(group), {claim.status for claim in claims}
            verdict = next((words for status, words, _ in _GRADES if status in statuses), "holds")
            if worst.claimed and not worst.ok:
                verdict = claim_status(worst.claimed, claims[worst.claimed])
            found.append(Theorem(main, verdict, re.split("[;:]", main.covers)[0]))
    return sorted(found, key=lambda each: int(each.main.id.removeprefix("thm")))


def findings(results: Sequence[ResultData]) -> dict[str, list[Claim]]:
    """By heading, the claims that came out as expected and correct the paper or leave a question."""
    confirmed = [claim for claim, group in by_claim(results).items() if leading(group).ok]
    headings = [*((status, heading) for status, _, heading in _GRADES), (OPEN, "Open")]
    return {
        heading: own
        for status, heading in headings
        if (own := [claim for claim in confirmed if claim.status == status])
    }
