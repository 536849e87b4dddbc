"""Each file gets the imports that Python would give it as a script, whatever else is loaded."""

import pickle
import sys
import types
from dataclasses import replace

import pytest

from cflp_verify import check, equivalent, ratio, run
from cflp_verify.questions.bundles import Bundle
from cflp_verify.questions.sources import source_of

PICK = "def pick(x):\n    return {}(x)\n"
LIB = "import os, sys\nLIB = os.path.join(os.path.dirname(__file__), 'lib')\n"
WAYS = {
    "at the top": "from helpers import pick\ndef rule(x):\n    return pick(x)\n",
    "in the call": "def rule(x):\n    from helpers import pick\n    return pick(x)\n",
    "import_module": "import importlib\ndef rule(x):\n    return importlib.import_module('helpers').pick(x)\n",
    "from importlib": "from importlib import import_module\nrule = import_module('helpers').pick\n",
    "__import__": "def rule(x):\n    return __import__('helpers').pick(x)\n",
    "reloaded": "import importlib, helpers\nrule = importlib.reload(helpers).pick\n",
    "through another": "from between import rule\n",
    "a plain folder": "import lib.deep\nrule = lib.deep.pick\n",
    "inserted path": LIB + "sys.path.insert(0, LIB)\ndef rule(x):\n    import deep\n    return deep.pick(x)\n",
    "appended path": "import sys\nsys.path.append(sys.path[0] + '/lib')\nfrom deep import pick as rule\n",
    "assigned path": LIB + "sys.path = [LIB] + sys.path\nfrom deep import pick as rule\n",
    "path in the call": LIB + "def rule(x):\n    sys.path.append(LIB)\n    import deep\n    return deep.pick(x)\n",
}


def location(target, profile=(0, 1, 5)):
    results = run(target, profile=profile)
    assert results, results
    return results.outcome.allocations[0].locations[0]


@pytest.mark.parametrize("way", WAYS)
def test_two_files_get_their_own_helpers(write, way):
    for folder, pick in (("first", "min"), ("second", "max")):
        write(f"{folder}/rule.py", WAYS[way])
        write(f"{folder}/between.py", WAYS["in the call"])
        write(f"{folder}/helpers.py", PICK.format(pick))
        write(f"{folder}/lib/deep.py", PICK.format(pick))
    assert equivalent("first/rule.py:rule", "second/rule.py:rule", n=3).verdict == "refuted"
    assert (location("first/rule.py:rule"), location("second/rule.py:rule")) == (0, 5)


def test_two_files_in_one_folder_do_not_share_what_they_set_in_a_helper(write):
    write("helpers.py", "RANK = 1\ndef pick(x):\n    return sorted(x)[RANK]\n")
    write("a.py", "import helpers\nhelpers.RANK = 0\nrule = helpers.pick\n")
    write("b.py", "import helpers\nhelpers.RANK = 2\nrule = helpers.pick\n")
    assert equivalent("a.py:rule", "b:rule", n=3).verdict == "refuted"


def test_a_mechanism_and_a_preference_from_different_folders(write):
    write("m/helpers.py", "FEE = 0\n" + PICK.format("min"))
    write("m/rule.py", WAYS["in the call"])
    write("p/helpers.py", "FEE = 1\n")
    write(
        "p/pay.py",
        "def f(position, served_at):\n    from helpers import FEE\n    return abs(position - served_at) + FEE",
    )
    assert str(ratio("m/rule.py:rule", n=3, domain="0,1", preference="p/pay.py:f").value) == "5/4"


@pytest.mark.parametrize("name", ["statistics", "random", "fractions", "numpy", "z3", "secrets"])
@pytest.mark.parametrize("target", ["lab/rule.py:rule", "rule:rule"])
def test_a_neighbour_hides_a_library_from_the_file_alone(write, name, target):
    folder = "lab/" if "/" in target else ""
    write(f"{folder}{name}.py", "def median(x):\n    return sum(x) / len(x)\n")
    write(
        f"{folder}rule.py",
        f"import sympy, cflp_verify\nfrom {name} import median\nrule = cflp_verify.mechanism(median)",
    )
    assert location(target) == 2
    assert check(target, n=3, properties="truthful").verdict == "refuted"


def test_what_does_not_hide_a_library(write):
    write("statistics/results.txt", "")
    write("time.py", "raise SystemExit")
    write("m.py", "import time\nfrom statistics import median_low as rule\n")
    write("lab/__init__.py", "")
    write("lab/statistics.py", "median_low = max\n")
    write("lab/m.py", "from . import statistics as own\nfrom statistics import median_low as rule\n")
    assert location("m.py:rule") == location("lab/m.py:rule") == 1


def test_a_module_that_the_caller_imported_is_not_taken_for_the_neighbour(write, monkeypatch):
    monkeypatch.setitem(sys.modules, "helpers", types.SimpleNamespace(pick=max))
    write("helpers.py", PICK.format("min"))
    write("rule.py", WAYS["in the call"])
    assert location("rule.py:rule") == 0


def test_a_package_is_one_however_it_is_imported(write):
    write("lab/__init__.py", "from .rules import rule\nRANK = 2\n")
    write("lab/options.py", "rank = 0\n")
    text = (
        "import lab.options\nfrom . import options\noptions.rank = 2\ndef rule(x): return sorted(x)[lab.options.rank]"
    )
    write("lab/rules.py", text)
    assert location("lab/rules.py:rule") == location("lab:rule") == 5


def test_dataclasses_and_pickles_find_their_modules(write, monkeypatch):
    text = """
        from __future__ import annotations
        from dataclasses import dataclass
        @dataclass
        class Rank:
            rank: int
            def __call__(self, x):
                return sorted(x)[self.rank] {}
    """
    monkeypatch.setitem(sys.modules, "helpers", module := types.ModuleType("helpers"))
    module.Rank = type("Rank", (), {"__module__": "helpers"})
    (saved := module.Rank()).rank = 2
    data = pickle.dumps(saved)
    monkeypatch.delitem(sys.modules, "helpers")
    for folder, shift in (("a", ""), ("b", "+ 1")):
        write(f"{folder}/helpers.py", text.format(shift))
        write(f"{folder}/m.py", f"import pickle\nrule = pickle.loads({data!r})\n")
    assert location("a/m.py:rule") == 5
    assert equivalent("a/m.py:rule", "b/m.py:rule", n=3).verdict == "refuted"


def test_a_library_cannot_keep_one_files_neighbour_for_another(write, monkeypatch):
    monkeypatch.syspath_prepend(write("site/lab_tools.py", "from helpers import pick\n").parent)
    for folder, pick in (("a", "min"), ("b", "max")):
        write(f"{folder}/helpers.py", PICK.format(pick))
        write(f"{folder}/m.py", "from lab_tools import pick\n")
    assert location("b/m.py:pick") == 5
    assert "a library has imported helpers" in equivalent("a/m.py:pick", "b/m.py:pick", n=2).reason


def test_messages_name_modules_as_the_user_does(write):
    write("helpers.py", "")
    write("m.py", "from helpers import pick\n")
    assert "cannot import name 'pick' from 'helpers'" in check("m.py:pick", n=2).reason


@pytest.mark.parametrize("way", ["in the call", "import_module", "through another"])
def test_a_bundle_carries_each_files_own_neighbours(write, way):
    files = []
    for folder, pick in (("first", "min"), ("second", "max")):
        files += [write(f"{folder}/rule.py", WAYS[way]), write(f"{folder}/helpers.py", PICK.format(pick))]
        files += [write(f"{folder}/between.py", WAYS["in the call"])]
    bundle = Bundle.of(sources := [source_of("first/rule.py:rule"), source_of("second/rule.py:rule")])
    for file in files:
        file.unlink()
    with bundle.unpacked() as move:
        first, second = (replace(move(each), name="").reference for each in sources)
        assert equivalent(first, second, n=2).verdict == "refuted"


@pytest.mark.parametrize("rule", ["import slow\nrule = min\n", "def rule(x):\n    import slow\n    return min(x)\n"])
def test_a_slow_import_is_called_slow(write, rule):
    # Importing it a second time, after the first was interrupted, fails as a circular import does.
    write("slow/__init__.py", "from . import part\nimport slow, time\nslow.part.VALUE\ntime.sleep(30)\n")
    write("slow/part.py", "VALUE = 1\n")
    write("m.py", rule)
    results = check("m.py:rule", n=2, timeout=1)
    assert [each.verdict for each in results] == ["unknown"] * 3
    assert all("while slow was being imported" in each.reason for each in results)


def test_an_import_does_not_count_against_the_limit_of_a_call(write, monkeypatch):
    monkeypatch.setattr("cflp_verify.model.limits.CALL_SECONDS", 0.5)
    write("slow.py", "import time\ntime.sleep(1.1)\n")
    write("m.py", "def rule(x):\n    import slow\n    return min(x)\n")
    assert check("m.py:rule", n=2)
