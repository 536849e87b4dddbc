import re
import subprocess
import sys

import pytest

import cflp_verify
from cflp_verify.questions.kinds.properties import PROPERTIES

USER_FILE = """
from cflp_verify import mechanism

@mechanism(reports="sorted", assign="blocks")
def medians(x, setting):
    return [x[j * setting.k + (setting.k - 1) // 2] for j in range(setting.m)]

def one_short(x):
    return [x[0]]

def hashes(x):
    return min(dict.fromkeys(x))
"""


@pytest.fixture(autouse=True)
def user_file(write):
    write("mine.py", USER_FILE)
    write("broken.py", "def f(x:\n")
    write("exits.py", "import sys\nsys.exit(0)\n")


def test_the_printed_commands_replay_the_witness(cli):
    code, text = cli("check mine.py:medians -m 2 -k 2 -p truthful")
    assert code == 1
    position, _, *costs = map(
        int, re.search(r"agent at (\d) reports (\d) and its cost falls from (\d) to (\d)", text).groups()
    )
    commands = [line.split("cflp-verify ")[1] for line in text.splitlines() if "cflp-verify run" in line]
    runs = [cli(f"{command} --json")[1][0] for command in commands]
    (liar,) = [i for i in range(4) if runs[0]["profile"][i] != runs[1]["profile"][i]]
    assert [abs(position - int(each["locations"][each["assignment"][liar]])) for each in runs] == costs


def test_the_json_keys(cli):
    code, (result,) = cli("ratio eig -n 7 --capacities 5,3 --cost social --json")
    assert code == 0
    assert {key: result[key] for key in ("mechanism", "setting", "property", "verdict", "value", "attained")} == {
        "mechanism": "eig",
        "setting": {"n": 7, "m": 2, "capacities": [5, 3]},
        "property": "social-ratio",
        "verdict": "proved",
        "value": "3/2",
        "attained": True,
    }
    document = cflp_verify.check("median", n=2).to_json()
    assert (document["schema"], set(document["versions"])) == (1, {"cflp-verify", "z3", "sympy"})


def test_run_takes_negative_positions_decimals_and_parameters(cli):
    _, (result,) = cli("run percentile -m 2 --param p=0,1/2 --profile -1,1/2,2.5 --domain -1,3 --json")
    assert (result["locations"], result["costs"], result["social_cost"]) == (["-1", "1/2"], ["0", "0", "2"], "2")
    assert result["optimum"] == {"social": "3/2", "max": "3/4"}


def test_several_mechanisms_make_a_table(cli):
    _, text = cli("check median dictator -n 3")
    rows = [line.split() for line in text.splitlines()[:3]]
    assert [row[-3:] for row in rows] == [
        ["feasible", "truthful", "anonymous"],
        ["proved"] * 3,
        ["proved", "proved", "refuted"],
    ]


@pytest.mark.parametrize(
    ("mechanisms", "code"),
    [("median", 0), ("median mine.py:hashes", 3), ("mine.py:hashes mean", 1), ("mean ic", 2)],
)
def test_the_exit_code_is_the_first_of_2_1_3_0(cli, mechanisms, code):
    assert cli(f"check {mechanisms} -n 2 -p truthful")[0] == code


@pytest.mark.parametrize(
    ("command", "message"),
    [
        ("check pmm -n 7 --capacities 3,3", "serve only 6 of the 7 agents"),
        ("check mien.py:f -n 2..4", "no such file: mien.py; did you mean 'mine.py'?"),
        ("check mine.py:median -n 2..4", "did you mean 'medians'?"),
        ("check mine.py -n 2", "name the function too"),
        ("check broken.py:f -n 2", "broken.py:1: syntax error"),
        ("check exits.py:f -n 2", "SystemExit"),
        ("check nowhere:f -n 2", "No module named 'nowhere'"),
        ("check mine.py:one_short -m 2 -k 2", "(mine.py:8) returned 1 location, but the setting has m = 2"),
        ("check pmm -n 5 -m 2 -k 3", "PMM needs"),
        ("check pmm -m 2 -k 1..1000000000", "limit"),
        ("check pmm -m 2 -k 2 -p truthfull", "did you mean 'truthful'?"),
        ("check pmm -m 2 -k 2 --timeout 0", "positive number of seconds"),
        ("check pmm -m 2 -k 2 --jobs many", "invalid int"),
        ("check pmm -m 2 -k 2 --capacity 2", "did you mean '--capacities'?"),
        ("check pmm -m 2 -k 2 --html mine.py/page.html", "cannot write"),
        ("check mine.py:medians -m 2 -k 2 --html mine.py", "already reads or writes it"),
        ("check pmm -m 2 -k 2 --plot a.gif", ".svg, .png or .pdf"),
        ("check percentile -n 4 -m 2 --param q=1", "unknown parameter 'q'"),
        ("check percentile -n 4 -m 2 --param p", "NAME=VALUE"),
        ("ratio pmm -m 2 -k 2 --equals 1 --at-most 2", "not both"),
        ("run pmm -m 2 -k 2 --profile 0,1", "has 2 positions"),
        ("run median --profile 0,5 --domain 0,1", "leaves the domain"),
        ("lower-bound -m 2 -k k --cost max --at-least 2", "needs numbers or ranges"),
        ("paper thm17", "unknown claim 'thm17'"),
        ("claims missing.toml", "no such file"),
        ("chek pmm", "did you mean 'check'?"),
    ],
)
def test_bad_input_gets_one_message_and_exit_2(cli, command, message):
    code, text = cli(command)
    assert (code, text.count(message)) == (2, 1)
    code, (result,) = cli(f"{command} --json")
    assert (code, result["verdict"]) == (2, "error")


def test_list_names_everything_that_can_be_asked_for(cli):
    _, entries = cli("list --json")
    assert {"pmm", "eig-as-printed", "move-onto-facility", "thm16"} <= {entry["name"] for entry in entries}
    assert {*PROPERTIES, "obnoxious", "squares"} <= {entry["name"] for entry in entries}


def test_the_functions_print_nothing_and_are_true_only_when_proved(capfd):
    assert cflp_verify.check("median", n=3)
    assert not cflp_verify.check(["median", "mean"], n=3)
    assert not cflp_verify.check("mine.py:hashes", n=2, properties="feasible")[0]
    assert not cflp_verify.check("median", n=3, properties=[])
    assert cflp_verify.list()
    assert capfd.readouterr() == ("", "")


def test_help_imports_no_solver():
    imports = subprocess.run(
        [sys.executable, "-X", "importtime", "-m", "cflp_verify", "--help"], capture_output=True, text=True
    )
    assert "lower-bound" in imports.stdout
    assert not any(heavy in imports.stderr for heavy in ("z3", "sympy", "hypothesis", "multiprocessing"))
