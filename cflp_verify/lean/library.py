"""Reads the Lean modules that ship with the package. A certificate contains the text of those that it needs."""

import re
from collections.abc import Iterable
from dataclasses import dataclass
from functools import cache
from pathlib import Path

_HERE = Path(__file__).parent
_IMPORT = re.compile(r"^import (\w+)\n", re.MULTILINE)


@dataclass(frozen=True)
class Module:
    """One Lean file of the library. Its `body` is its text without the imports."""

    path: Path
    imports: tuple[str, ...]
    body: str

    @property
    def name(self) -> str:
        return self.path.stem

    @property
    def is_statement(self) -> bool:
        """Whether it has definitions that a claim may be stated in, and not lemmas."""
        return self.path.parent.name == "statements"


@cache
def all_modules() -> dict[str, Module]:
    """Return every module by its name."""
    modules = {}
    for path in sorted(_HERE.glob("*/*.lean")):
        text = path.read_text(encoding="utf-8")
        modules[path.stem] = Module(path, tuple(_IMPORT.findall(text)), _IMPORT.sub("", text).strip() + "\n")
    return modules


def with_imports(names: Iterable[str]) -> list[Module]:
    """Return the named modules and all that they import, each after its imports."""
    found: dict[str, Module] = {}
    for name in names:
        if name not in found:
            module = all_modules()[name]
            found |= {each.name: each for each in with_imports(module.imports)}
            found[name] = module
    return list(found.values())
