"""Words what Lean certifies, for the terminal and the page alike."""

from collections.abc import Sequence

from ..model.certification import Certification
from .result import ResultData
from .summary import grouped, plural, property_text, subject_text

AS_STATED, AT_FIXED_SIZES, IN_PART, NONE = "as stated", "at fixed sizes", "in part", "none"
_LISTED_RESULTS = 4


def _is_whole(certification: Certification | None) -> bool:
    return certification is not None and (certification.certified if certification.checked else certification.is_whole)


def extent(results: Sequence[ResultData]) -> str:
    """Return how far these results, taken together, have certificates."""
    whole = [_is_whole(result.certification) for result in results]
    lesser = [bool(result.certification and result.certification.only) for result in results]
    if all(whole):
        return AS_STATED
    if all(map(max, whole, lesser)) and all(result.lower is None for result in results):
        return AT_FIXED_SIZES
    return IN_PART if any(whole) or any(lesser) else NONE


def certified_text(results: Sequence[ResultData]) -> str:
    """Return the words that follow a verdict under `--certify`, or nothing if Lean was not asked."""
    if not any(result.certification and result.certification.checked for result in results):
        return ""
    words = {AS_STATED: "certified", NONE: "not certified"}
    return words.get(found := extent(results), f"certified only {found}")


def certificate_lines(results: Sequence[ResultData]) -> list[str]:
    """Return the lines that count the certificates, and say why any result has none, or only lesser ones."""
    asked = [result for result in results if result.certification]
    lines = []
    for checked, group in grouped(asked, lambda each: bool(each.certification and each.certification.checked)).items():
        share = f"{sum(_is_whole(result.certification) for result in group):,} of {plural(len(group), 'result')}"
        lines.append(f"Lean certifies {share}." if checked else f"Lean files, not checked, are written for {share}.")
        lines += shortfall_lines(group)
    return lines


def shortfall_lines(results: Sequence[ResultData]) -> list[str]:
    """Return a line for each way in which results fall short of a certificate, with those results."""
    lines = []
    short = [result for result in results if result.certification and not _is_whole(result.certification)]
    for shortfall, group in grouped(short, _shortfall).items():
        names = list(dict.fromkeys(map(_name, group)))
        more = f"; and {len(names) - _LISTED_RESULTS} more" if names[_LISTED_RESULTS:] else ""
        lines.append(f"  {'; '.join(names[:_LISTED_RESULTS])}{more}: {shortfall}")
    return lines


def _name(result: ResultData) -> str:
    return f"{result.claim} {result.property}" if result.claim else f"{subject_text(result)} {property_text(result)}"


def _shortfall(result: ResultData) -> str:
    assert result.certification is not None
    only, reason = result.certification.only, result.certification.reason
    if only:
        return f"only [{'], ['.join(only)}], which is weaker than the verdict; as stated, {reason}"
    return f"no certificate: {reason}"
