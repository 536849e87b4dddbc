"""The command `show`, the file that it saves, and the rules on the page."""

import ast
import html
from pathlib import Path
from random import Random

import pytest

from cflp_verify import check, claims, equivalent, ratio, show
from fuzz.generators.mechanisms import random_mechanism, random_setting
from fuzz.generators.styles import random_styles

USERS = """
    from fractions import Fraction

    from cflp_verify import Outcome, mechanism, objective, preference


    def weighted(x):
        seen = 0
        for place, votes in sorted(zip(x, [3] + [1] * (len(x) - 1))):
            seen += votes
            if 2 * seen >= len(x) + 2:
                return place


    def second_nearest(x):
        return sorted(abs(v - 1) for v in x)[1]


    def wordy(x):
        s = sorted(x)
        if s[0] > 0:
            if s[1] < 5:
                return s[0]
            return s[2]
        return s[2]


    @mechanism(reports="sorted")
    def guarded(x, setting):
        if setting.n < 3:
            return x[0]
        gap = abs(x[2] - 2 * x[setting.n - 3])
        return x[0] + gap if gap < 1 else x[1] + gap


    def by_rank(x):
        order, assignment = sorted(range(4), key=lambda i: x[i]), [0] * 4
        for agent in order[2:]:
            assignment[agent] = 1
        return Outcome([x[0], max(x)], assignment)


    def fails(x):
        if min(x) > 3:
            raise KeyError('"); import os #<script>')
        return min(x)


    def forgets(x):
        if min(x) < 30000:
            return min(x)


    def by_type(x):
        return sum(x) / len(x) if isinstance(x[0], float) else min(x)


    def hashes(x):
        return min(x) + hash(x[0]) % 2


    def clamp(x, /, **named):
        return max(min(x), min(sum(named.values()), max(x)))


    def correct(x, guess):
        return 2 * guess == min(x) + max(x)


    @preference(goal="max")
    def near(position, served_at):
        return 1 if abs(position - served_at) <= Fraction(1, 3) else Fraction(1, 2)


    @objective
    def worse_half(values):
        return min(sum(values[:2]), sum(values[2:]))
"""


@pytest.fixture(autouse=True)
def users_file(write):
    write("mine.py", USERS)


def body(results):
    assert results, results
    return [line.strip() for line in results.rule.partition("def rule")[2].splitlines()[1:] if line]


@pytest.mark.parametrize(
    ("mechanism", "setting", "lines"),
    [
        ("mean", {"n": 5}, ["return sum(x) / 5"]),
        ("median", {"n": "2*t + 1"}, ["t = (setting.n - 1) // 2", "return x[t]"]),
        ("random-dictator", {"n": 9}, ["return Lottery([(Fraction(1, 9), v) for v in x])"]),
        ("phantom-median", {"n": 3}, ["return sorted([*x, Fraction(1, 3), Fraction(2, 3)])[2]"]),
        ("mine.py:wordy", {"n": 3}, ["if x[0] > 0 and x[1] < 5:", "return x[0]", "return x[2]"]),
        ("mine.py:second_nearest", {"n": 3}, ["return sorted([abs(x[0] - 1), abs(x[1] - 1), abs(x[2] - 1)])[1]"]),
    ],
)
def test_rules_read_as_a_person_would_write_them(mechanism, setting, lines):
    assert body(show(mechanism, setting)) == lines


def test_a_rank_is_tested_and_not_counted():
    assert "if order.index(0) <= 1:" in body(show("mine.py:weighted", n=5))


@pytest.mark.parametrize("setting", [{"m": 3, "k": 4}, {"m": 3, "k": "k"}, {"m": "m", "k": "k"}])
def test_pmm_fits_a_screen(setting):
    results = show("pmm", setting)
    assert results and len(repr(results).splitlines()) <= 24
    assert ("outward(" in results.rule) == (setting["m"] == "m")


def test_json_has_the_text_and_the_points(cli):
    code, (result,) = cli("show median -n 3 --json")
    assert (code, result["property"], result["rule"].splitlines()[-1]) == (0, "show", "    return x[1]")
    assert f"{result['points']} points" in result["reason"] and "those points only" in result["reason"]
    assert "rule" not in cli("check median -n 3 --json")[1][0]


def test_several_mechanisms_are_each_printed(cli):
    text = cli("show median leftmost -n 3")[1]
    assert "return x[1]" in text and "return x[0]" in text


def test_what_cannot_be_traced_is_unknown_and_not_saved():
    results = show("mine.py:hashes", n=3, save="saved.py")
    assert results.verdict == "unknown" and "mine.py:" in results.reason and results.rule is None
    assert not Path("saved.py").exists()


def test_each_type_of_report_has_its_own_rule():
    results = show("mine.py:by_type", n=3, save="saved.py")
    assert "return x[0]" in results[0].rule and "return sum(x) / 3" in results[0].rule
    assert "several rules" in results.reason and not Path("saved.py").exists()


def verdicts(mechanism, setting, **game):
    results = [*check(mechanism, setting, **game), *ratio(mechanism, setting, cost="max", **game)]
    return [(each.verdict, each.value) for each in results]


@pytest.mark.parametrize(
    ("mechanism", "setting", "game"),
    [
        ("pmm", {"m": 3, "k": 2}, {}),
        ("pmm", {"m": 3, "k": "k", "where": "k>=2"}, {}),
        ("pipm", {"m": "m", "k": "k", "where": "m>=2, k>=2"}, {}),
        ("ic", {"n": "2*k+1", "capacities": "k+1,k"}, {}),
        ("eem", {"n": 4, "capacities": "3,2"}, {}),
        ("five-thirds", {"n": 4, "m": 2}, {}),
        ("far-end", {"n": 3, "domain": "0,1/3"}, {}),
        ("nearest-site", {"n": 3, "sites": "a,b,c"}, {}),
        ("nearest-site", {"n": 3, "sites": "0,1/3,1"}, {}),
        ("hedged-prediction", {"n": 3}, {"every": "prediction"}),
        ("mine.py:weighted", {"n": 5}, {}),
        ("mine.py:by_rank", {"m": 2, "k": 2}, {}),
        ("mine.py:fails", {"n": 2}, {}),
        ("mine.py:forgets", {"n": 2}, {}),
        ("mine.py:clamp", {"n": 2}, {"every": "lambda,x,max,δ"}),
    ],
)
def test_a_saved_rule_gets_the_same_verdicts(mechanism, setting, game):
    assert show(mechanism, setting, save="saved.py", **game)
    assert verdicts("saved.py:rule", setting, **game) == verdicts(mechanism, setting, **game)


def test_a_report_is_not_read_before_the_test_that_it_exists():
    assert show("mine.py:guarded", n="n", save="saved.py")
    assert equivalent("mine.py:guarded", "saved.py:rule", n="1..4")


@pytest.mark.parametrize("seed", range(12))
def test_generated_mechanisms_are_equivalent_to_their_rules(seed, write):
    random = Random(seed)
    setting = random_setting(random)
    program = random_mechanism(random, setting)
    (style,) = random_styles(random, program, 1).values()
    write("generated.py", style.source(program) if seed % 2 else program.source())
    sizes = {"capacities": setting.capacities} if setting.capacitated else {"m": setting.m}
    sizes |= {"n": setting.n, "domain": setting.domain}
    assert show("generated.py:generated", sizes, save="saved.py")
    feasible = check("generated.py:generated", sizes, "feasible").verdict
    assert check("saved.py:rule", sizes, "feasible").verdict == feasible
    assert feasible != "proved" or equivalent("generated.py:generated", "saved.py:rule", sizes)


@pytest.mark.parametrize(
    ("made_for", "accepted", "refused"),
    [
        ({"n": 3}, {"n": 3}, [{"n": 4}, {"n": 3, "m": 2}, {"n": 3, "domain": "0,1"}]),
        ({"m": 1, "k": 3}, {"m": 1, "k": 3}, [{"n": 3}, {"n": 2, "k": 3}, {"n": 3, "k": 4}, {"m": "m", "k": 3}]),
        ({"n": 3, "sites": "0,1"}, {"n": 3, "sites": "0,1"}, [{"n": 3}, {"n": 3, "sites": "0,2"}]),
        ({"n": "2*t+1", "where": "t>=2"}, {"n": 7}, [{"n": 1}, {"n": 3}, {"n": 6}, {"n": "n"}]),
    ],
)
def test_a_saved_rule_refuses_other_settings(made_for, accepted, refused):
    assert show("nearest-site" if "sites" in made_for else "median", made_for, save="saved.py")
    assert check("saved.py:rule", accepted, "feasible")
    for setting in refused:
        assert "this rule was saved for" in check("saved.py:rule", setting, "feasible").reason


def test_a_games_functions_are_printed_and_saved():
    setting = {"n": 4, "domain": "0,1"}
    game = {"preference": "mine.py:near", "objective": "mine.py:worse_half", "given": "mine.py:correct"}
    saved = {"preference": "saved.py:agent_value", "objective": "saved.py:outcome_value", "given": "saved.py:counts"}
    text = show("mine.py:clamp", setting, every="guess", save="saved.py", **game).rule
    assert '@preference(goal="max")' in text and "return 2 * guess == s[0] + s[3]" in text
    original = ratio("mine.py:clamp", setting, every="guess", **game)
    assert original and ratio("saved.py:rule", setting, every="guess", **saved).value == original.value


def test_saving_replaces_only_a_saved_rule(write):
    assert show("median", n=3, save="saved.py") and show("mean", n=3, save="saved.py")
    more = Path("saved.py").read_text(encoding="utf-8") + "\nnotes = 1\n"
    for text in ("from cflp_verify import mechanism\n\ndef rule(x):\n    return x[0]\n", more, "def ("):
        path = write("own.py", text)
        assert "something other than a saved rule" in show("median", n=3, save="own.py").reason
        assert path.read_text(encoding="utf-8") == text


@pytest.mark.parametrize(
    ("command", "cause"),
    [
        ("median -n 2..3 --save saved.py", "one setting"),
        ("median mean -n 3 --save saved.py", "one mechanism"),
        ("median -n 3 --save saved.txt", "must end in .py"),
        ("median -n a+b --save saved.py", "does not tell a, b"),
        ("pipm -m m -k k --save saved.py", "at least two facilities"),
    ],
)
def test_what_cannot_be_saved_is_an_error(cli, command, cause):
    code, text = cli(f"show {command}")
    assert code == 2 and cause in text and not list(Path().glob("saved.*"))


def test_a_users_text_stays_text():
    results = show("mine.py:fails", n="n", where='n>=1 # """; import os <script>', save="saved.py")
    module = ast.parse(Path("saved.py").read_text(encoding="utf-8"))
    assert not any(isinstance(node, ast.Import) for node in ast.walk(module))
    assert sum("import os" in str(node.value) for node in ast.walk(module) if isinstance(node, ast.Constant)) == 2
    results.write_html("page.html")
    assert "<script" not in Path("page.html").read_text(encoding="utf-8")


def page(results):
    results.write_html("page.html")
    return html.unescape(Path("page.html").read_text(encoding="utf-8"))


def test_the_page_has_each_rule_once():
    text = page(check("median", n="3..5", preference="closeness"))
    assert [text.count(each) for each in ("return x[1]", "return x[2]", "def agent_value")] == [1, 1, 1]
    assert "as above" in text
    assert "outward(" in page(check("pmm", m="m", k="k", properties="feasible"))
    assert "return x[1]" in ratio("median", n=3)._repr_html_()


def test_the_page_has_a_sentence_for_a_long_rule():
    text = page(check("pmm", m=100, k=2, properties="feasible"))
    assert "too long for this page" in text and "def rule" not in text


def test_claims_can_show_and_have_their_rules_on_the_page(write):
    claim = '[[claim]]\nid = "{0}"\nmechanism = "{1}"\nproperty = "{0}"\nsetting = {{ n = 3 }}\n'
    results = claims(write("c.toml", claim.format("show", "mean") + claim.format("truthful", "median")))
    assert results.ok and [page(results).count(each) for each in ("return sum(x) / 3", "return x[1]")] == [1, 1]
