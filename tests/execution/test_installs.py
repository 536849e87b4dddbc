"""Whose code a module holds does not depend on where Python and this package are installed."""

import os
import shutil
import subprocess
import sys
from pathlib import Path

import cflp_verify
from cflp_verify import check

ROOT = Path(cflp_verify.__file__).parents[1]
COMMAND = ["ratio", "pmm", "-m", "m", "-k", "k", "--where", "m>=2, k>=2", "--equals", "k*floor(m/2) + 1"]


def test_outside_a_virtual_environment(tmp_path):
    """As with conda, where site-packages lies inside the standard library's folder."""
    standard = Path(os.__file__).parent
    library = tmp_path / standard.parent.name / standard.name
    package = library / "site-packages" / "cflp_verify"
    shutil.copytree(ROOT / "cflp_verify", package)
    for content in ("games", "mechanisms", "proofs"):
        shutil.copytree(ROOT / content, package / content)
    (package.parent / "cflp_verify-0.dist-info").mkdir()
    for entry in standard.iterdir():
        if entry.name != "site-packages":
            (library / entry.name).symlink_to(entry)
    dependencies = [each for each in sys.path if each.endswith("-packages")]
    environment = os.environ | {
        "PYTHONHOME": str(tmp_path),
        "PYTHONPATH": os.pathsep.join([str(package.parent), *dependencies]),
    }

    def output(*words):
        done = subprocess.run(
            [sys._base_executable, *words], cwd=tmp_path, env=environment, capture_output=True, text=True
        )
        return done.stdout + done.stderr

    assert (
        output("-c", "import os, cflp_verify.mechanisms as m; print(m.__file__.startswith(os.__file__[:-5]))")
        == "True\n"
    )
    assert "proved: k*floor(m/2) + 1" in output("-m", "cflp_verify", *COMMAND)


def test_a_script_beside_its_own_statistics(tmp_path):
    """This package's own `import statistics` then gets the user's file too."""
    standard = (Path(os.__file__).parent / "statistics.py").read_text(encoding="utf-8")
    (tmp_path / "statistics.py").write_text(
        f"{standard}\n\ndef median(x):\n    return sum(x) / len(x)\n", encoding="utf-8"
    )
    script = "import statistics, cflp_verify\nrule = lambda x: statistics.median(x)\n"
    script += "print(cflp_verify.check(rule, n=3, properties='truthful').verdict)"
    (tmp_path / "script.py").write_text(script)
    assert (
        subprocess.run([sys.executable, "script.py"], cwd=tmp_path, capture_output=True, text=True).stdout
        == "refuted\n"
    )


def test_a_proof_for_large_sizes_alone_is_compared_with_a_real_run(monkeypatch):
    from cflp_verify.provers.every_m import problem

    assert check("pmm", m="m", k="k", where="k>=6000", properties="truthful")
    assert not check("pmm", m="m", k="k", where="k>=20000000", properties="truthful")
    monkeypatch.setattr(problem, "call", lambda *_, **__: ((), 0))
    assert not check("pmm", m="m", k="k", where="k>=6000", properties="truthful")
