"""Groups results, and words their verdicts and totals in the way that every kind of report shares."""

import html
import re
from collections import Counter
from collections.abc import Callable, Hashable, Iterable, Sequence
from typing import TypeVar

from ..audit.claim import UNFINISHED, Claim
from ..model.finding import Verdict
from ..model.setting import Setting
from .result import ERROR, FAILED, OK, UNKNOWN, ResultData

Key = TypeVar("Key", bound=Hashable)
_EXIT_CODES_WORST_FIRST = (ERROR, FAILED, UNKNOWN, OK)


def printable(text: object) -> str:
    """Return the text with a placeholder for each control character, which a terminal would obey and XML forbids."""
    return re.sub("[\x00-\x08\x0b-\x1f\x7f-\x9f\ud800-\udfff\ufffe\uffff]", "\ufffd", str(text))


def escaped(text: object) -> str:
    """Return the text in a form that is safe to put into HTML."""
    return html.escape(printable(text))


def grouped(results: Iterable[ResultData], key: Callable[[ResultData], Key]) -> dict[Key, list[ResultData]]:
    """Return the results grouped by a key, with both the groups and their members in the original order."""
    groups: dict[Key, list[ResultData]] = {}
    for result in results:
        groups.setdefault(key(result), []).append(result)
    return groups


def by_claim(results: Iterable[ResultData]) -> dict[Claim, list[ResultData]]:
    """Return each claim's results. Results that belong to no claim are left out."""
    return {claim: group for claim, group in grouped(results, lambda result: result.claimed).items() if claim}


def leading(results: Sequence[ResultData]) -> ResultData:
    """Return the result that sets the exit code: the first of those whose own exit code is the worst."""
    return min(results, key=lambda result: _EXIT_CODES_WORST_FIRST.index(result.exit_code))


def exit_code(results: Sequence[ResultData]) -> int:
    """Return the exit code of a command. Having no result at all is an error."""
    return leading(results).exit_code if len(results) > 0 else ERROR


def verdict_text(result: ResultData) -> str:
    """Return the verdict in words, followed by the value of a ratio or a bound."""
    if result.value is None:
        return result.verdict.value
    if result.details.get("lower_bound"):
        return f"{result.verdict}: at least {result.value}"
    if "unattained_at" in result.details:
        return f"{result.verdict}: {result.value} (not attained at every size)"
    if result.attained is False:
        return f"{result.verdict}: {result.value} (approached, not attained)"
    return f"{result.verdict}: {result.value}"


def subject_text(result: ResultData) -> str:
    """Return the name of the mechanism or adversary that a result is about."""
    request = result.request
    return request.question.display_name(request.source) if request and request.source else ""


def property_text(result: ResultData) -> str:
    return result.request.question.title if result.request else ""


def result_cells(result: ResultData) -> list[str]:
    """Return a result's row in a table: the mechanism, the setting, the property and the verdict."""
    return [subject_text(result), result.scope, property_text(result), verdict_text(result)]


def claim_status(claim: Claim, results: Sequence[ResultData]) -> str:
    """Return the claim's own status if its results are as expected, and otherwise FAILED, UNKNOWN or ERROR."""
    first = leading(results)
    if first.ok or (claim.status == UNFINISHED and first.exit_code == UNKNOWN):
        return claim.status
    return {ERROR: "ERROR", UNKNOWN: "UNKNOWN"}.get(first.exit_code, "FAILED")


def claim_scope(claim: Claim, results: Sequence[ResultData]) -> str:
    """Return the sizes that a claim covers, with those that its results are about if these are fewer."""
    narrower = [result for result in results if result.ok and result.is_narrower]
    if not narrower:
        return claim.covers
    if not isinstance(narrower[0].setting, Setting):
        return narrower[0].covers
    sizes = "; ".join(dict.fromkeys(str(result.setting) for result in narrower[:3]))
    return f"{claim.covers}: {claim.expect} at {sizes}"


def tally(results: Sequence[ResultData]) -> str:
    """Return a line that counts the results by verdict, or the claims by status."""
    claims = by_claim(results)
    if claims:
        counts = Counter(claim_status(claim, group) for claim, group in claims.items())
        whole = f"{plural(len(claims), 'claim')}, {plural(len(results), 'result')}"
    else:
        counts, whole = Counter(result.verdict.value for result in results), plural(len(results), "result")
    return f"{whole}: " + ", ".join(f"{count} {status}" for status, count in counts.most_common())


def plural(count: int, noun: str) -> str:
    return f"{count:,} {noun}{'' if count == 1 else 's'}"


def recheck_lines(results: Sequence[ResultData]) -> list[str]:
    """Return the lines that say how far cvc5 agreed with z3. There are none without `--recheck`."""
    checked = [result for result in results if "recheck" in result.details]
    if not checked:
        return []
    undecided, disagrees = {}, False
    for result in checked:
        report = result.details["recheck"]
        disagrees |= report["agreed"] + len(report["undecided"]) < report["queries"]
        for query in report["undecided"]:
            about = f"{result.claim or subject_text(result)}, {result.setting}"
            undecided[query["query"]] = f"  not decided in time: {query['query']} ({about}): whether {query['asks']}"
    total = len({query.name for result in checked for query in result.queries})
    verb = "contradicts z3 on some of" if disagrees else f"agrees with z3 on {total - len(undecided):,} of"
    return [f"cvc5 {verb} {total:,} queries.", *undecided.values()]


def needs_explanation(result: ResultData) -> bool:
    """Return whether there is more to say of a result than that it is proved."""
    return result.verdict is not Verdict.PROVED or bool(result.witness or result.notes or result.reason)
