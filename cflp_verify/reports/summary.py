"""What all reports say about a group of results."""

import re
from collections import Counter
from collections.abc import Callable, Hashable, Iterable, Sequence
from typing import TypeVar

from ..audit.claim import UNFINISHED, Claim
from ..model.finding import Verdict
from ..model.setting import Setting
from .result import ResultData

Key = TypeVar("Key", bound=Hashable)
_SEVERITY = (2, 1, 3, 0)


def printable(text: object) -> str:
    """Users' text without the control characters that a terminal would obey and XML forbids."""
    return re.sub("[\x00-\x08\x0b-\x1f\x7f-\x9f\ud800-\udfff\ufffe\uffff]", "\ufffd", str(text))


def grouped(results: Iterable[ResultData], key: Callable[[ResultData], Key]) -> dict[Key, list[ResultData]]:
    groups: dict[Key, list[ResultData]] = {}
    for result in results:
        groups.setdefault(key(result), []).append(result)
    return groups


def by_claim(results: Iterable[ResultData]) -> dict[Claim, list[ResultData]]:
    return {claim: group for claim, group in grouped(results, lambda result: result.claimed).items() if claim}


def leading(results: Sequence[ResultData]) -> ResultData:
    """The first of the results that set the exit code."""
    return min(results, key=lambda result: _SEVERITY.index(result.exit_code))


def exit_code(results: Sequence[ResultData]) -> int:
    return leading(results).exit_code if len(results) else 2


def verdict_text(result: ResultData) -> str:
    """The verdict, with a ratio's value."""
    if result.value is None:
        return result.verdict.value
    if result.details.get("lower_bound"):
        return f"{result.verdict}: at least {result.value}"
    if "unattained_at" in result.details:
        return f"{result.verdict}: {result.value} (not attained at every size)"
    return f"{result.verdict}: {result.value}" + (" (approached, not attained)" if result.attained is False else "")


def subject_text(result: ResultData) -> str:
    request = result.request
    return request.question.subject_name(request.source) if request and request.source else ""


def property_text(result: ResultData) -> str:
    return result.request.question.title if result.request else ""


def claim_status(claim: Claim, results: Sequence[ResultData]) -> str:
    first = leading(results)
    if first.ok or (claim.status == UNFINISHED and first.exit_code == 3):
        return claim.status
    return {2: "ERROR", 3: "UNKNOWN"}.get(first.exit_code, "FAILED")


def claim_scope(claim: Claim, results: Sequence[ResultData]) -> str:
    """What the results really cover, where that is less than the claim names."""
    narrower = [result for result in results if result.ok and result.is_narrower]
    if not narrower:
        return claim.covers
    if not isinstance(narrower[0].setting, Setting):
        return narrower[0].covers
    sizes = "; ".join(dict.fromkeys(str(result.setting) for result in narrower[:3]))
    return f"{claim.covers}: {claim.expect} at {sizes}"


def tally(results: Sequence[ResultData]) -> str:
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
    checked = [result for result in results if "recheck" in result.details]
    queries = {query.name for result in checked for query in result.queries}
    undecided = {
        each["query"]: (each["asks"], result) for result in checked for each in result.details["recheck"]["undecided"]
    }
    reports = [result.details["recheck"] for result in checked]
    disagrees = any(report["agreed"] + len(report["undecided"]) < report["queries"] for report in reports)
    verb = "contradicts z3 on some of" if disagrees else f"agrees with z3 on {len(queries) - len(undecided):,} of"
    lines = [f"cvc5 {verb} {len(queries):,} queries."] if checked else []
    for name, (asks, result) in undecided.items():
        lines.append(
            f"  not decided in time: {name} ({result.claim or subject_text(result)}, {result.setting}): whether {asks}"
        )
    return lines


def is_notable(result: ResultData) -> bool:
    return result.verdict is not Verdict.PROVED or bool(result.witness or result.notes or result.reason)
