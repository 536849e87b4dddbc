"""The manual's lemmas name code and tests that exist, and the code cites only lemmas that the manual states."""

import ast
import re
from pathlib import Path

import pytest

ROOT = Path(__file__).parents[2]
LINK = re.compile(r"\[`([\w.]+)`\]\(([^)#]+\.py)\)")


def stated_lemmas():
    for page in sorted((ROOT / "docs/lemmas").glob("*.md")):
        for section in re.split(r"^## ", page.read_text(encoding="utf-8"), flags=re.MULTILINE)[1:]:
            if "**Lemma.**" in section:
                yield section.partition("\n")[0], page, section


LEMMAS = list(stated_lemmas())


def defined_in(path):
    kinds = (ast.FunctionDef, ast.ClassDef)
    return {node.name for node in ast.walk(ast.parse(path.read_text(encoding="utf-8"))) if isinstance(node, kinds)}


@pytest.mark.parametrize(("page", "section"), [lemma[1:] for lemma in LEMMAS], ids=[lemma[0] for lemma in LEMMAS])
def test_a_lemma_has_a_proof_and_names_its_code_and_test(page, section):
    assert "**Proof.**" in section
    code, _, tests = section.partition("**Code.**")[2].partition("**Test.**")
    for part in (code, tests):
        assert LINK.search(part)
        for name, target in LINK.findall(part):
            assert set(name.split(".")) <= defined_in(page.parent / target), name


def test_lemmas_have_distinct_names():
    names = [name for name, _, _ in LEMMAS]
    assert len(names) == len(set(names))


def test_the_code_cites_only_stated_lemmas():
    names = {name for name, _, _ in LEMMAS}
    for path in (ROOT / "cflp_verify").rglob("*.py"):
        text = re.sub(r"\s*\n\s*(# )?", " ", path.read_text(encoding="utf-8"))
        assert set(re.findall(r'[Ll]emma "([^"]+)"', text)) <= names, path


def test_the_page_on_trust_places_every_source_file():
    page = (ROOT / "docs/trust.md").read_text(encoding="utf-8")
    rows = [line for line in page.splitlines() if line.startswith("|")]
    listed = [ROOT / "cflp_verify" / name for row in rows for name in re.findall(r"`([\w/]+(?:/|\.py))`", row)]
    assert [path for path in listed if not path.exists()] == []
    sources = (path for path in (ROOT / "cflp_verify").rglob("*.py") if not path.name.startswith(("__", "version")))
    assert [path for path in sources if not any(map(path.is_relative_to, listed))] == []
