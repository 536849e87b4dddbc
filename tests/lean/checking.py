"""Runs Lean on certificates quickly, by compiling the library once and importing it in place of its text.

`python -m tests.lean.checking MODULE` compiles one module of the library, and `... FILE.lean` checks a file that way.
"""

import fcntl
import hashlib
import os
import re
import shutil
import subprocess
import sys
import tempfile
from pathlib import Path

import pytest

from cflp_verify.lean.library import all_modules, with_imports

CACHE = Path(os.environ.get("CFLP_LEAN_CACHE") or Path(tempfile.gettempdir()) / "cflp-verify-lean")
needs_lean = pytest.mark.skipif(not shutil.which("lean"), reason="Lean is not on the path; see docs/certificates.md")


def run_lean(arguments, modules, **options):
    path = os.pathsep.join(str(compiled(module)) for module in with_imports(modules))
    command = ["lean", "-DautoImplicit=false", *arguments]
    return subprocess.run(command, env=os.environ | {"LEAN_PATH": path}, capture_output=True, text=True, **options)


def compiled(module):
    """Return the folder that has the module's compiled form. Its name depends on all the text that went into it."""
    text = "".join(each.body for each in with_imports([module.name])) + str(Path(shutil.which("lean")).resolve())
    folder = CACHE / f"{module.name}-{hashlib.sha256(text.encode()).hexdigest()[:16]}"
    folder.mkdir(parents=True, exist_ok=True)
    with (folder / "lock").open("w") as lock:
        fcntl.flock(lock, fcntl.LOCK_EX)
        if not (folder / "done").exists():
            output = folder / f"{module.name}.olean"
            run = run_lean([module.path.name, "-o", output], module.imports, cwd=module.path.parent)
            print(run.stdout, end="")
            assert run.returncode == 0, f"{module.name} does not compile:\n{run.stdout}{run.stderr}"
            (folder / "done").touch()
    return folder


def complaints(text):
    """Return what Lean has against a file, which is nothing if it accepts it."""
    imported = re.findall(r"^import (\w+)$", text, re.MULTILINE)
    included = [name for name, module in all_modules().items() if module.body in text]
    # A module whose import has been tampered with must be compiled again, from the text.
    intact = [name for name in included if all(each.name in included for each in with_imports([name]))]
    for name in intact:
        text = text.replace(all_modules()[name].body, "")
    text = "".join(f"import {name}\n" for name in intact) + text
    run = run_lean(["--stdin"], [*intact, *imported], input=text)
    return run.stdout + run.stderr if run.returncode else ""


if __name__ == "__main__":
    for argument in sys.argv[1:]:
        try:
            if argument.endswith(".lean"):
                print(complaints(Path(argument).read_text(encoding="utf-8")) or "accepted")
            else:
                compiled(all_modules()[argument])
        except AssertionError:
            sys.exit(1)
