"""A function from a notebook is the one that running all cells would give, or else it is refused."""

import json
from pathlib import Path

import pytest

from cflp_verify import check, run
from cflp_verify.questions.bundles import Bundle
from cflp_verify.questions.sources import source_of

BY_RANK = "def rule(x):\n    return sorted(x)[RANK]"
BY_LIST = "RANKS = [0]\ndef rule(x):\n    x.sort()\n    return x[RANKS[0]]"
BY_TABLE = "TABLE = {'ranks': [0]}\ndef rule(x):\n    return sorted(x)[TABLE['ranks'][0]]"
BY_ARRAY = "import numpy as np\nW = np.array([0, 2])\ndef rule(x):\n    return sorted(x)[W[0]]"
BY_HELPER = "import helpers\nfrom helpers import pick as rule"
BY_OBJECT = """class Rank:
    def __init__(self, rank):
        self.rank = rank
    def fit(self):
        self.rank = 2
    def __call__(self, x):
        return sorted(x)[self.rank]
rule = Rank(0)"""


@pytest.fixture
def notebook(write):
    write("lab/helpers.py", "RANK = 0\ndef pick(x): return sorted(x)[RANK]\ndef up():\n    global RANK\n    RANK = 2")
    write("lib/far.py", "RANK = 2\n")

    def save(*cells, counts=None):
        code = [
            {"cell_type": "code", "source": text.splitlines(keepends=True), "execution_count": count}
            for text, count in zip(cells, counts or [None] * len(cells), strict=True)
        ]
        write("lab/notes.ipynb", json.dumps({"cells": [{"cell_type": "markdown", "source": "# A rule"}, *code]}))
        return "lab/notes.ipynb:rule"

    return save


def test_it_is_traced_and_nothing_else_is_run(notebook, tmp_path):
    target = notebook(
        "%matplotlib inline\n!pip install plots \\\n  more\nimport statistics\nimport not_installed as plt",
        "%%bash\nls -l $HOME",
        "pip install numpy",
        "def rule(x):\n    return statistics.median_low(x)\nrule?",
        f"x = open({str(tmp_path / 'ran')!r}, 'w')\nplt.plot(rule([3, 1, 2]))\nwhile True: pass",
    )
    assert check(target, n=9)
    assert not (tmp_path / "ran").exists()


@pytest.mark.parametrize(
    ("cells", "rank"),
    [
        (["RANK = 0", BY_RANK, "RANK = 2"], 2),
        (["RANK = 1", "def rule(x, rank=RANK): return sorted(x)[rank]", "RANK = 2"], 1),
        (["for RANK in range(3): print(RANK)", "RANK = 1", BY_RANK], 1),
        (["%%time\nRANK = (5\n% 3)", BY_RANK], 2),
        (["RANK = 0", "%time RANK += 1", BY_RANK], 1),
        (["RANK = 0\nUP = True\nif UP:\n    RANK = 2", BY_RANK], 2),
        (["try:\n    from nowhere import RANK\nexcept ImportError:\n    RANK = 1", BY_RANK], 1),
        (["from fractions import Fraction\nimport math\nRANK = math.ceil(Fraction(3, 2))", BY_RANK], 2),
        (["import sys, os\nsys.path.append(os.path.abspath('../lib'))\nfrom far import RANK", BY_RANK], 2),
        (
            [
                "import sys\nfrom pathlib import Path\nsys.path.insert(0, str(Path.cwd().parent))",
                "import lib.far\nRANK = lib.far.RANK",
                BY_RANK,
            ],
            2,
        ),
        (["def make(rank):\n    return lambda x: sorted(x)[rank]", "rule = make(1)", "rule([1, 2, 3])"], 1),
        (["from functools import partial\ndef pick(x, rank): return sorted(x)[rank]\nrule = partial(pick, rank=2)"], 2),
        (
            [
                "from dataclasses import dataclass\n@dataclass\nclass Options:\n    rank: int\nRANK = Options(1).rank",
                BY_RANK,
            ],
            1,
        ),
        (["from __future__ import annotations", "def rule(x: Unknown):\n    return min(x)"], 0),
        ([BY_LIST, "print(RANKS, len(RANKS))\nx = [3, 1, 2]\nrule(x)\n%timeit -n 10 rule(x)"], 0),
        ([BY_LIST, "from cflp_verify import check\nfor n in (2, 3):\n    print(check(rule, n=n))"], 0),
        ([BY_TABLE, "TABLE['ranks'] = [2]", "print(f'{TABLE}', rule([1, 2, 3]))"], 2),
        ([BY_ARRAY, "print(W.sum(), np.mean(W), rule([1, 2, 3]))"], 0),
        ([BY_OBJECT, "print(rule([1, 2, 3]), rule.rank)"], 0),
        ([BY_HELPER, "print(helpers.RANK, helpers.pick([1, 2, 3]))"], 0),
        (
            [
                "import numpy as np\nrng = np.random.default_rng(0)",
                "def rule(x):\n    return min(x) if rng else 0",
                "rng.random(3)",
            ],
            0,
        ),
    ],
)
def test_values_are_those_after_running_all_cells(notebook, cells, rank):
    results = run(notebook(*cells), profile=[2, 0, 1])
    assert results, results
    assert results.outcome.allocations[0].locations == (rank,)


@pytest.mark.parametrize(
    ("first", "skipped"),
    [
        ("RANK = 0\n" + BY_RANK, "for RANK in range(3): print(RANK)"),
        ("RANK = 0\n" + BY_RANK, "RANK = int(input())"),
        ("RANK = 0\n" + BY_RANK, "import random; RANK = random.randrange(3)"),
        ("RANK = 0\n" + BY_RANK, "import numpy as np; RANK = int(np.random.rand())"),
        ("import random\ndef draw(): return random.randrange(3)\n" + BY_RANK, "RANK = draw()"),
        ("RANK = 0\n" + BY_RANK, "STEP = int(input())\nRANK = STEP + 1"),
        ("RANK = 0\n" + BY_RANK, "if __name__ == '__main__':\n    RANK = 2"),
        ("RANK = 0\n" + BY_RANK, "RANK = !echo 2"),
        ("RANK = 0\n" + BY_RANK, "%run more.py"),
        ("RANK = 0\n" + BY_RANK, "%store -r RANK"),
        ("RANK = 0\n" + BY_RANK, "exec('RANK = 2')"),
        ("RANK = 0\n" + BY_RANK, "globals()['RANK'] = 2"),
        ("RANK = 0\n" + BY_RANK, "from not_installed import *"),
        ("RANK = 0\n" + BY_RANK, "print(RANK := 2)"),
        ("RANK = 0\n" + BY_RANK, "with open('f') as file:\n    def rule(x): return max(x)"),
        ("RANK = 0\n" + BY_RANK, "def rule(x)\n    return max(x)"),
        ("RANK = 0\n" + BY_RANK, "for sorted in [list]: pass"),
        ("RANK = 0\ndef up():\n    global RANK\n    RANK = 2\n" + BY_RANK, "up()"),
        (BY_LIST, "RANKS.insert(0, 2)"),
        (BY_LIST, "%timeit RANKS.insert(0, 2)"),
        (BY_LIST, "for i in [0]: RANKS[i] = 2"),
        (BY_LIST + "\nother = RANKS", "other.insert(0, 2)"),
        (BY_LIST + "\nadd = RANKS.insert", "add(0, 2)"),
        (BY_LIST + "\ndef up(step, ranks): ranks[0] += step", "up(2, RANKS)"),
        (BY_LIST + "\ndef up(ranks=RANKS): ranks += [1]", "up()"),
        (BY_LIST + "\nimport random", "random.shuffle(RANKS)"),
        (BY_LIST, "for each in [RANKS]: each.clear()"),
        (BY_LIST, "dict(a=RANKS)['a'].clear()"),
        (BY_LIST + "\nfrom functools import partial", "partial(list.clear, RANKS)()"),
        (BY_TABLE, "list(map(list.clear, TABLE.values()))"),
        (BY_LIST, "list.insert(RANKS, 0, 2)"),
        (BY_TABLE, "TABLE['ranks'].insert(0, 2)"),
        (BY_TABLE, "TABLE.get('ranks').insert(0, 2)"),
        (BY_TABLE, "[each.clear() for each in TABLE.values()]"),
        (BY_TABLE, "TABLE.update(ranks=[2])"),
        (BY_ARRAY, "np.add(W, 1, out=W)"),
        (BY_ARRAY, "np.add(W, 1, W)"),
        (BY_ARRAY, "np.asarray(W).fill(2)"),
        (BY_ARRAY + "\nview = W[:1]", "view.fill(2)"),
        (BY_OBJECT, "rule.fit()"),
        (BY_OBJECT, "setattr(rule, 'rank', 2)"),
        (BY_HELPER, "helpers.up()"),
        (BY_HELPER, "helpers.RANK = int(input())"),
        ("", "%cd ../lib\n" + BY_HELPER),
    ],
)
def test_what_a_skipped_statement_may_change_is_refused(notebook, first, skipped):
    results = check(notebook(first, skipped), n=3)
    assert results.verdict == "error"
    assert "rule cannot be loaded, since" in results.reason
    assert "cell 3" in results.reason


def test_the_last_definition_counts_and_the_result_says_so(notebook):
    cells = ("def rule(x): return min(x)", "def rule(x): return sum(x) / len(x)")
    results = check(notebook(*cells, counts=[1, 2]), n=2, properties="truthful")
    assert results.verdict == "refuted"
    assert "defines rule in cells 2 and 3" in results[0].remarks[-1]
    assert "again in cell 3, which was run before it" in check(notebook(*cells, counts=[7, 2]), n=2).reason


def test_a_file_that_a_cell_writes_must_be_up_to_date(notebook):
    uses_it = "from settings import RANK\n" + BY_RANK
    stale = check(notebook("%%writefile helpers.py\nRANK = 2", "from helpers import RANK", BY_RANK), n=3)
    assert "cell 2 writes lab/helpers.py, which now holds something else" in stale.reason
    Path("lab/settings.py").write_text("RANK = 0\nRANK = 1\n")
    assert check(notebook("%%writefile settings.py\nRANK = 0", "%%writefile -a settings.py\nRANK = 1", uses_it), n=3)
    assert check(notebook("%%writefile notes.txt\nnot used", uses_it), n=3)


def test_errors_name_the_cell(notebook, write):
    assert "notes.ipynb cell 3:3 (`return x[9]`)" in repr(
        check(notebook("", "%time 1\ndef rule(x):\n return x[9]"), n=2)
    )
    assert "No module named 'nowhere'" in check(notebook("from nowhere import RANK", BY_RANK), n=2).reason
    assert "did you mean 'rule'" in check(notebook(BY_RANK) + "s", n=2).reason
    assert "as in lab/notes.ipynb:rule" in check("lab/notes.ipynb", n=2).reason
    for text in ("", "[]", '{"cells": [1]}', '{"worksheets": []}'):
        write("bad.ipynb", text)
        assert "not a notebook" in check("bad.ipynb:rule", n=2).reason


def test_it_is_replayed_and_carried_to_a_cluster(notebook, cli, tmp_path):
    target = notebook("from helpers import pick", "def rule(x): return pick(x) + max(x)")
    for command in check(target, n=2, properties="truthful")[0].replay_commands():
        assert cli(command.removeprefix("cflp-verify "))[0] == 0
    bundle = Bundle.of([source := source_of(target)])
    (tmp_path / "lab/helpers.py").unlink()
    with bundle.unpacked() as move:
        assert check(move(source).reference, n=2, properties="truthful").verdict == "refuted"
