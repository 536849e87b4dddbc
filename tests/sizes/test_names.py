import pytest

from cflp_verify import check, claims, ratio

BASE = (
    '[[claim]]\nid = "base"\nproperty = "formula"\nlet = { h = "floor(m/2)" }\nformula = "k*(m//2)"\nequals = "k*h"\n'
)


def decide(write, text):
    return claims(write("a.toml", f'{BASE}[[claim]]\nid = "own"\nproperty = "formula"\n{text}'))[-1]


@pytest.mark.parametrize(
    ("text", "verdict", "scope"),
    [
        ('let = { r = "k*h + 1", h = "floor(m/2)" }\nholds = "r >= k + 1"', "refuted", "every k, m"),
        ('let = { r = "k*h + 1", h = "floor(m/2)" }\nholds = "r == k*(m//2) + 1"', "proved", "every k, m"),
        ('let = { r = "@base" }\nholds = "r >= k"', "refuted", "every k, m"),
        ('let = { r = "@base", h = 5 }\nholds = "r < k*m"', "proved", "every k, m"),
        ('let = { r = "@base", m = "2*j" }\nholds = "r == k*j"', "proved", "every j, k"),
    ],
)
def test_definitions_leave_no_name_free(write, text, verdict, scope):
    result = decide(write, text)
    assert (result.verdict, str(result.setting)) == (verdict, scope)


def chain(length, step):
    lets = ", ".join(f'a{i} = "{step.format(f"a{i - 1}")}"' for i in range(1, length + 1))
    return f'let = {{ {lets} }}\nholds = "a{length} > a0"'


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ('let = { a = "b + 1", b = "a" }\nholds = "a > 0"', "in terms of itself"),
        ('let = { k = "k + 1" }\nholds = "k > 1"', "in terms of itself"),
        ('let = { r = "@own" }\nformula = "r"\nequals = "r"', "form a cycle"),
        ('let = { a = 1, A = 2 }\nholds = "a == 2"', "defines a twice"),
        ('holds = "C == c"', "differ only in capitals"),
        ('formula = "C"\nequals = "c"', "differ only in capitals"),
        ('let = { a = "inf" }\nholds = "1/a == 0"', "only stand on its own"),
        ('formula = "1 + eps"\nlimit = { epsilon = 0 }\nequals = 1', "no formula uses it"),
        ('let = { r = "@base" }\nholds = "r <= K*m"', "differ only in capitals"),
        ('holds = "k < inf"', "only stand on its own"),
        ('let = { e = 1 }\nformula = "e"\nlimit = { e = 0 }\nequals = 1', "cannot also be defined"),
        (chain(30, "{0} + {0}"), "passes the limit"),
        (chain(30, "{0}^2"), "passes the limit"),
        (chain(3000, "{0} + 1"), "passes the limit"),
    ],
    ids=lambda value: value[:40],
)
def test_cycles_ambiguity_and_explosions_are_refused(write, text, message):
    result = decide(write, text)
    assert result.verdict == "error"
    assert message in result.reason


def test_a_long_chain_of_definitions_is_proved(write):
    assert decide(write, chain(30, "{0} + 1"))


@pytest.mark.parametrize(
    ("sizes", "message"),
    [
        ({"capacities": "C,c"}, "differ only in capitals"),
        ({"capacities": "C,d", "where": "c >= 3"}, "differ only in capitals"),
        ({"n": "2*m + 1"}, "m, the number of facilities, which is not given"),
        ({"capacities": ",".join(["2", *(f"c{j}*c{j}" for j in range(1, 60))])}, "passes the limit"),
    ],
)
def test_a_setting_never_covers_less_than_it_seems_to(sizes, message):
    assert message in check("median", **sizes).reason


def test_capitals_are_still_forgiven_where_they_leave_no_doubt():
    assert ratio("im", m=2, k="K", where="k >= 2", equals="N/2 - 1")
    assert check("two-extremes", m=2, n="2*m + 1")[0].setting.n == 5


def test_let_must_agree_with_the_setting_of_an_instance(write):
    text = """
    [[claim]]
    property = "instance"
    cost = "max"
    let = { n = "2*k" }
    setting = { capacities = ["2*k"] }
    groups = [
      { size = "k", at = 0, served_at = 0, optimum_at = 1 },
      { size = "k", at = 2, served_at = 0, optimum_at = 1 },
    ]
    equals = "n/k"
    """
    assert claims(write("a.toml", text))
    assert "the setting gives another value" in claims(write("a.toml", text.replace('n = "2*k"', 'n = "3*k"'))).reason
