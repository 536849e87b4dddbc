"""The Lean library has no gap in its proofs, compiles, and ships with the package."""

import re
import tomllib
from pathlib import Path

import pytest

from cflp_verify.lean.library import all_modules
from tests.lean.checking import compiled, needs_lean

ROOT = Path(__file__).parents[2]
# Each of these leaves a step unproved, or has the kernel believe code that it has not run.
UNCHECKED = r"\b(sorry\w*|admit|native_decide|ofReduceBool|axiom|unsafe|implemented_by|extern|skipKernelTC)\b|\+native"


def code_of(module):
    return re.sub(r"(?s)/-.*?-/|--[^\n]*", "", module.body)


def test_no_module_leaves_a_step_unchecked():
    assert [name for name, module in all_modules().items() if re.search(UNCHECKED, code_of(module))] == []


def test_modules_import_only_each_other_and_statements_import_no_lemma():
    modules = all_modules()
    assert len(modules) == len(list((ROOT / "cflp_verify/lean").rglob("*.lean")))
    for module in modules.values():
        assert set(module.imports) <= modules.keys(), module.name
        assert not module.is_statement or all(modules[each].is_statement for each in module.imports), module.name


@needs_lean
@pytest.mark.parametrize("name", all_modules())
def test_a_module_compiles(name):
    compiled(all_modules()[name])


def test_the_wheel_is_told_of_every_file():
    """An editable install finds every file, so only a wheel would miss one."""
    setup = tomllib.loads((ROOT / "pyproject.toml").read_text(encoding="utf-8"))["tool"]["setuptools"]
    shipped = set()
    for package in setup["packages"]:
        folder = ROOT / setup["package-dir"].get(package, package.replace(".", "/"))
        shipped.update(*(folder.glob(each) for each in ("*.py", *setup["package-data"].get(package, ()))))
    needed = {path for path in (ROOT / "cflp_verify").rglob("*") if path.suffix in (".py", ".lean", ".css")}
    assert needed - shipped == set()
