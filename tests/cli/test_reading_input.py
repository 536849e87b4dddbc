"""Parameters, the names of properties, and what a claim's line says that it covers."""

import pytest

from cflp_verify import check, claims, equivalent

RULES = """
    def at(x, k):
        return [sorted(x)[k - 1], sorted(x)[k]]

    def mix(x, side):
        return min(x) if side != "n" else sum(x) / len(x)

    def declared(x, side="left"):
        return min(x)

    def shifted(x, by):
        return min(x) + by * 0
"""


@pytest.fixture
def claim(write):
    write("m.py", RULES)
    return lambda text: claims(write("c.toml", text))


def test_a_parameter_that_names_a_size_gets_each_settings_own(write, cli):
    write("m.py", RULES)
    code, results = cli("check m.py:at -m 2 -k 1..3 --param k=k -p truthful --json")
    assert (code, [each["params"]["k"] for each in results]) == (0, ["1", "2", "3"])
    assert "names a size, and is 3 here" in results[2]["notes"][-1]
    assert equivalent("m.py:at", "m.py:at", m=2, k="2..3", params={"k": "n/2"})
    assert "read setting.n, setting.m or setting.k" in cli("check m.py:at -m 2 -k k --param k=k")[1]
    assert "names a size" in cli("check m.py:at -m 2 -k t --param k=t")[1]
    assert "has no capacities" in cli("check m.py:at -n 4 -m 2 --param k=k")[1]


def test_text_stays_text(write, cli):
    write("m.py", RULES)
    assert check("m.py:mix", n=2, params={"side": "left"}) and check("m.py:mix", n="n", params={"side": "N"})
    [result] = check("m.py:mix", n=2, params={"side": "'n'"}, properties="truthful")
    assert result.verdict == "refuted"
    assert cli(result.replay_commands()[0].removeprefix("cflp-verify ") + " --json")[1][0]["params"] == {"side": "n"}
    assert "takes text for side" in check("m.py:declared", n=2, params={"side": "n"}).reason


@pytest.mark.parametrize(("value", "warns"), [("0.1", True), ("1e-3", True), ("1/10", False), ("2", False)])
def test_a_decimal_is_said_to_be_read_as_a_fraction(claim, cli, value, warns):
    assert ("with floats" in cli(f"check m.py:shifted -n 2 --param by={value}")[1]) == warns
    written = f'"{value}"' if "/" in value else value
    text = f'[[claim]]\nmechanism="m.py:shifted"\nproperty="sp"\nsetting={{n=2}}\nparams={{by={written}}}'
    assert ("with floats" in repr(claim(text))) == warns


@pytest.mark.parametrize(
    ("written", "meant"),
    [
        *((each, ["truthful"]) for each in ("strategyproof", "Strategy-Proofness", "SP", "truthful in expectation")),
        *((each, ["weak-gsp", "strong-gsp"]) for each in ("GSP", "group-strategyproof")),
        ("weakly group strategy-proof", ["weak-gsp"]),
        ("strong_group_strategyproofness", ["strong-gsp"]),
        ("Pareto-optimal", ["pareto"]),
        ("anonymity", ["anonymous"]),
    ],
)
def test_other_spellings_of_properties(claim, written, meant):
    assert [each.property for each in check("median", n=2, properties=written)] == meant
    results = claim(f'[[claim]]\nmechanism="median"\nproperty="{written}"\nsetting={{n=2}}')
    assert [each.property for each in results] == meant


def test_a_claims_line_says_what_narrows_it(claim):
    head = '[settings]\nsmall={n="n", where="n <= 2"}\n[[claim]]\n'
    results = claim(head + 'mechanism="leftmost"\nproperty="social-ratio"\nequals=1\nsetting="small"')
    assert results[0].covers == "small: every n with n ≤ 2"
    results = claim(head + 'mechanism="median"\nproperty="ratio"\nequals=0\nadditive=true\nsetting={n=3}')
    assert results[0].covers == "n = 3; additive"
    flags = "anonymous=true\nfree=true\nrandomized=true\n"
    results = claim(head + flags + 'property="max-lower-bound"\nat_least=1\nsetting={n=2}')
    assert "[n = 2; anonymous, free, randomized]" in repr(results)


def test_the_mechanism_of_a_lower_bound_gets_the_parameters(claim):
    text = '[[claim]]\nproperty="max-lower-bound"\nat_least=3\nsetting={n=2}\nmechanism="m.py:shifted"\nparams={by=1}'
    assert claim(text).verdict == "refuted"


def test_a_float_in_a_claim_is_the_number_that_was_meant(claim):
    ratio = '[[claim]]\nid="r"\nmechanism="mean"\nproperty="ratio"\nsetting={n=3}\n'
    refers = '[[claim]]\nproperty="formula"\nholds="3*r == 4"\nlet={r="@r"}'
    for key in ("equals", "at_most"):
        assert claim(f"{ratio}{key}=1.3333333333333333\n{refers}")
    assert not claim(f"{ratio}equals=1.333333")
