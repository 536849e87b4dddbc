"""Defines the evidence that a caller may ask for, beyond the verdicts."""

from dataclasses import dataclass
from pathlib import Path


@dataclass(frozen=True)
class EvidenceWanted:
    """The evidence that a call or a claim asks for, beyond its verdicts."""

    certify: bool = False  # whether Lean checks the certificates
    folder: Path | None = None  # where the Lean files go
    latex: Path | None = None  # where the LaTeX document goes

    @property
    def needs_files(self) -> bool:
        return self.certify or self.folder is not None
