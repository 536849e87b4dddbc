"""A property written after the released manual's example still works, with the names that it used then."""

import re
import shutil
import subprocess
import sys
from pathlib import Path

HERE = Path(__file__).parent
ROOT = HERE.parents[1]


def test_the_released_example_of_a_property_works(tmp_path):
    package = tmp_path / "cflp_verify"
    shutil.copytree(ROOT / "cflp_verify", package)
    for content in ("games", "mechanisms", "proofs"):
        shutil.copytree(ROOT / content, package / content)
    shutil.copy(HERE / "inside.py.txt", package / "provers/properties/inside.py")
    # The entry that registers it is an edit to the package's own source, so it follows today's manual.
    page = (ROOT / "docs/contributing.md").read_text(encoding="utf-8")
    title, entry = re.search(r'title="(.+?)"\n(PROPERTIES\["inside"\].*\n)', page).groups()
    with (tmp_path / title).open("a", encoding="utf-8") as file:
        file.write("\n" + entry)
    (tmp_path / "mine.py").write_text("def within(x): return min(x)\ndef beyond(x): return min(x) - 1\n")

    def output(arguments):
        words = [sys.executable, "-m", "cflp_verify", "check", *arguments.split(), "-p", "inside"]
        return subprocess.run(words, cwd=tmp_path, capture_output=True, text=True, check=False).stdout

    assert "inside  proved" in output("mine.py:within -n 3")
    assert "inside  proved" in output("mine.py:within -n n")
    assert "a facility stands at" in output("mine.py:beyond -n 3")
