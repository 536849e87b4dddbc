"""MkDocs hooks. The README becomes the home page, and each source file that a page links to gets a page of its own.

So the same Markdown reads well in the repository and on the site.
"""

import os
import re
from pathlib import Path

from mkdocs.config.defaults import MkDocsConfig
from mkdocs.structure.files import File, Files, InclusionLevel
from mkdocs.structure.pages import Page

DOCS = Path(__file__).resolve().parent
ROOT = DOCS.parent
README = ROOT / "README.md"
RELATIVE_LINK = re.compile(r"(?<=\]\()[^)#:\s]+(?=[)#])")


def on_files(files: Files, config: MkDocsConfig) -> Files:
    """Add the home page, and a page for each file or folder outside docs/ that is linked to."""
    files.append(File.generated(config, "index.md", content=README.read_text(encoding="utf-8")))
    linked = {
        (page.parent / link).resolve()
        for page in (README, *DOCS.rglob("*.md"))
        for link in RELATIVE_LINK.findall(page.read_text(encoding="utf-8"))
    }
    for path in sorted(linked):
        if path.exists() and path != README and not path.is_relative_to(DOCS):
            page = File.generated(config, _address(path), content=_listing(path), inclusion=InclusionLevel.NOT_IN_NAV)
            files.append(page)
    return files


def on_page_markdown(markdown: str, page: Page, config: MkDocsConfig, files: Files) -> str:
    """Point the page's links at their targets' places on the site."""
    address = page.file.src_uri
    if address.startswith("source/"):
        return markdown
    folder = ROOT if address == "index.md" else (DOCS / address).parent

    def on_the_site(link: re.Match[str]) -> str:
        target = (folder / link[0]).resolve()
        if not target.exists():
            return link[0]
        return Path(os.path.relpath(_address(target), Path(address).parent)).as_posix()

    return RELATIVE_LINK.sub(on_the_site, markdown)


def _address(path: Path) -> str:
    """Where a file of the repository is on the site."""
    if path == README:
        return "index.md"
    if path.is_relative_to(DOCS):
        return path.relative_to(DOCS).as_posix()
    return f"source/{path.relative_to(ROOT).as_posix().removeprefix('.')}.md"


def _listing(path: Path) -> str:
    """A page that shows a file's text, or the names in a folder."""
    heading = f"---\nsearch:\n  exclude: true\n---\n# `{path.relative_to(ROOT).as_posix()}`\n\n"
    if path.is_dir():
        names = sorted(each.name for each in path.iterdir() if each.name != "__pycache__")
        return heading + "".join(f"- `{name}`\n" for name in names)
    return f"{heading}````{path.suffix.removeprefix('.')}\n{path.read_text(encoding='utf-8')}````\n"
