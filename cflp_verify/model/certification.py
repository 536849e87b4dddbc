"""The Lean files of a result, and what Lean made of them."""

from dataclasses import dataclass, field
from typing import Any


@dataclass(frozen=True)
class LeanFile:
    """One self-contained Lean file.

    Attributes:
        proof: The statement and its proof, as the layer `lean` wrote them.
        covers: What the file proves, in words, where that is less than the verdict. It is empty otherwise.
        caveat: A comment for the top of such a file, which says so.
        accepted: Whether Lean has checked the file and accepted it.
    """

    proof: str = field(repr=False)
    covers: str = ""
    caveat: str = ""
    accepted: bool = False

    @property
    def text(self) -> str:
        return self.caveat + self.proof


@dataclass(frozen=True)
class Certification:
    """The Lean certificates of one result.

    Attributes:
        files: The files. Each has its `text`, what it `covers` if that is less than the verdict, and `accepted`.
        reason: Why the files do not establish the verdict as it is stated. It is empty if, together, they do.
        checked: Whether Lean was asked to check the files, and not only to have them written.
    """

    files: tuple[LeanFile, ...] = ()
    reason: str = ""
    checked: bool = False

    @property
    def is_whole(self) -> bool:
        """Whether there are files for all that the verdict says, and nothing is known against them."""
        return bool(self.files) and not self.reason

    @property
    def certified(self) -> bool:
        return self.is_whole and all(file.accepted for file in self.files)

    @property
    def only(self) -> list[str]:
        """The lesser statements that stand in for the verdict: those accepted or, with no check, those written."""
        files = () if self.is_whole else self.files
        return [file.covers for file in files if file.covers and (file.accepted or not self.checked)]

    def to_json(self) -> dict[str, Any]:
        """Return the keys that `--certify` adds to a result."""
        if not self.checked:
            return {}
        optional = {"not_certified_because": self.reason, "certified_only": self.only}
        return {"certified": self.certified} | {key: value for key, value in optional.items() if value}
