"""Defines `Claim`."""

from dataclasses import dataclass, field

from ..model.finding import Finding, Verdict
from ..questions.certifying.wishes import EvidenceWanted
from ..questions.requests import Request

UNFINISHED = "unfinished"  # the status of a claim whose check was interrupted


@dataclass(frozen=True)
class Claim:
    """One claim of a claims file: its requests, the verdict that it expects, and its wording in reports."""

    id: str
    place: str  # the file and line
    says: str = ""  # the claim in a sentence
    expect: Verdict = Verdict.PROVED
    status: str = ""  # how a report words the claim when every result is as expected
    mended: str = ""  # the corrected statement of a claim that is false
    covers: str = ""  # its settings and game, in words
    formula: str = ""  # the claimed ratio or bound
    table: tuple[str, ...] = ()  # its row and column in the summary table
    problem: str = ""  # why it could not be read, in which case it has no requests
    requests: tuple[Request, ...] = field(default=(), repr=False, compare=False)
    headline: str = ""  # a shorter sentence, for an audit's overview
    evidence: EvidenceWanted = field(default_factory=EvidenceWanted, repr=False)  # what its own keys ask for

    @property
    def brief(self) -> str:
        """The shortest sentence that states the claim."""
        return self.headline or self.says

    def accepts(self, finding: Finding) -> bool:
        """Return whether a finding is the one that the claim expects."""
        # An expected error must be the mechanism's own refusal, or a misspelt name would pass for one.
        return finding.verdict is self.expect and (finding.refused or self.expect is not Verdict.ERROR)
