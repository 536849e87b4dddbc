"""Has workers write the Lean files of findings, has Lean check them, and puts the outcome into the findings."""

import tempfile
from collections.abc import Generator, Iterable, Mapping, Sequence
from contextlib import closing
from dataclasses import replace
from pathlib import Path
from typing import NamedTuple

from ...lean.errors import NoCertificate
from ...model.certification import Certification, LeanFile
from ...model.finding import Finding, Verdict
from ...model.setting import Setting
from ...workers.options import RunOptions
from ...workers.pool import LostStep
from ..parallel_runner import LONGEST_WAIT, run_with_progress
from ..requests import Request
from .checking import LeanJob, Ruling, find_lean
from .drafts import Draft
from .parts import Part, parts_of
from .writing_job import WritingJob

_PROOF_LINE = "\n-- Proof\n"


class PendingCertificate(NamedTuple):
    """A finding that is to get its files, and whether Lean is to check them."""

    request: Request
    finding: Finding
    check: bool


def certify(
    orders: Mapping[int, PendingCertificate], options: RunOptions
) -> Generator[tuple[int, Finding], None, None]:
    """Yield each order's key and its finding with a `certification`, as soon as that is final."""
    written = _written(orders, options)
    waiting: dict[int, Finding] = {}
    for key, finding in written.items():
        if orders[key].check and _files(finding):
            waiting[key] = finding
        else:
            yield key, finding
    rulings: dict[str, Ruling] = {}
    texts = {file.proof: file.text for finding in waiting.values() for file in _files(finding)}
    with closing(_checked(texts, options)) as checked:
        for proof, ruling in checked:
            rulings[proof] = ruling
            for key in [key for key, each in waiting.items() if all(file.proof in rulings for file in _files(each))]:
                yield key, _with_rulings(waiting.pop(key), rulings)


def _files(finding: Finding) -> tuple[LeanFile, ...]:
    return finding.certification.files if finding.certification else ()


def _written(orders: Mapping[int, PendingCertificate], options: RunOptions) -> dict[int, Finding]:
    """Return the findings with their files, which nothing has checked yet."""
    findings: dict[int, Finding] = {}
    parts: dict[int, list[Part]] = {}
    distinct: dict[object, Part] = {}
    for key, (request, finding, check) in orders.items():
        try:
            parts[key] = [distinct.setdefault(part.key(), part) for part in parts_of(request, finding)]
        except NoCertificate as obstacle:
            findings[key] = replace(finding, certification=Certification(reason=str(obstacle), checked=check))
    drafts = _drafts(list(distinct.values()), options, smaller=False)
    unwritten = [part for part, (draft,) in drafts.items() if not draft.text and _is_proved_for_a_family(part)]
    for part, lesser in _drafts(unwritten, options, smaller=True).items():
        drafts[part] += lesser
    _share_proofs(drafts.values())
    return findings | {key: _with_drafts(orders[key], {part: drafts[part] for part in parts[key]}) for key in parts}


def _is_proved_for_a_family(part: Part) -> bool:
    return part.finding is not None and part.finding.is_proved and not isinstance(part.request.scope, Setting)


def _drafts(parts: Sequence[Part], options: RunOptions, smaller: bool) -> dict[Part, list[Draft]]:
    timeout = min(options.timeout, LONGEST_WAIT)
    jobs = [WritingJob((part.request,), timeout, False, False, part.finding, smaller) for part in parts]
    drafts = {part: [Draft()] * job.steps for part, job in zip(parts, jobs, strict=True)}
    activity = "writing certificates for small sizes" if smaller else "writing certificates"
    with closing(run_with_progress(jobs, options, timeout, activity)) as steps:
        for step in steps:
            lost = isinstance(step.value, LostStep)
            draft = Draft(reason=f"while the file was being written, {step.value.reason}") if lost else step.value
            drafts[parts[step.job]][step.index] = draft
    return drafts


def _share_proofs(groups: Iterable[list[Draft]]) -> None:
    """Give all drafts of one statement the same proof, so that Lean checks it once."""
    first: dict[str, str] = {}
    for drafts in groups:
        drafts[:] = [
            replace(draft, text=first.setdefault(draft.text.partition(_PROOF_LINE)[0], draft.text)) for draft in drafts
        ]


def _with_drafts(order: PendingCertificate, drafts: Mapping[Part, list[Draft]]) -> Finding:
    """Return the finding with its files. The first draft of each part is the one for the part as it is stated."""
    finding = order.finding
    files, reasons = [], [] if finding.decided else [f"the verdict is {finding.verdict}"]
    for part, own in drafts.items():
        if not own[0].text:
            reasons.append(f"that {part.covers} has no file: {own[0].reason}" if part.covers else own[0].reason)
        files += [_file(part, draft) for draft in own if draft.text]
        for draft in own:
            if draft.contradicts:
                reason = f"the verdict was {order.finding.verdict}, but {draft.reason}; this is a fault in cflp-verify"
                finding = replace(finding, verdict=Verdict.ERROR, reason=reason)
    return replace(finding, certification=Certification(tuple(files), "; ".join(reasons), order.check))


def _file(part: Part, draft: Draft) -> LeanFile:
    if draft.scope:
        caveat = f"This file is weaker than the verdict, which is for {part.request.scope}. It is for {draft.scope}."
    elif part.covers:
        caveat = f"This file is only one part of the verdict: {part.covers}."
    else:
        return LeanFile(draft.text)
    # Names and conditions come from the user, and must not be able to end the comment.
    return LeanFile(draft.text, draft.scope or part.covers, f"-- {' '.join(caveat.split())}\n\n")


def _checked(texts: Mapping[str, str], options: RunOptions) -> Generator[tuple[str, Ruling], None, None]:
    """Yield the key of each text with Lean's ruling on it. Lean runs here, even if the proofs ran on a cluster."""
    keys = sorted(texts, key=len, reverse=True)  # the longest first, so that the others fill in around them
    timeout = min(options.timeout, LONGEST_WAIT)
    with tempfile.TemporaryDirectory() as folder:
        jobs = [LeanJob(find_lean(), Path(folder, f"Claim{index}.lean"), options.memory) for index in range(len(keys))]
        for job, key in zip(jobs, keys, strict=True):
            job.file.write_bytes(texts[key].encode(errors="replace"))
        with closing(run_with_progress(jobs, replace(options, scheduler=None), timeout, "checking in Lean")) as steps:
            for step in steps:
                lost = isinstance(step.value, LostStep)
                yield keys[step.job], Ruling(f"Lean did not finish: {step.value.reason}") if lost else step.value


def _with_rulings(finding: Finding, rulings: Mapping[str, Ruling]) -> Finding:
    """Return the finding with what Lean says of its files. If Lean rejects one, the verdict becomes `error`."""
    assert finding.certification is not None
    own = [rulings[file.proof] for file in _files(finding)]
    files = tuple(replace(file, accepted=not rulings[file.proof].reason) for file in _files(finding))
    reasons = dict.fromkeys(filter(None, [finding.certification.reason, *(ruling.reason for ruling in own)]))
    finding = replace(finding, certification=Certification(files, "; ".join(reasons), checked=True))
    if rejection := next((ruling.reason for ruling in own if ruling.rejected), ""):
        reason = f"the verdict was {finding.verdict}, but {rejection}"
        return replace(finding, verdict=Verdict.ERROR, reason=reason, refused=False)
    return finding
