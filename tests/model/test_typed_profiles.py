from fractions import Fraction

import pytest

from cflp_verify import check, run

MEANT = (0, Fraction(1, 2), 2)


def profile_of(written):
    return run("median", profile=written).outcome.profile


@pytest.mark.parametrize(
    "text", ["0 1/2 2", "0;1/2;2", "0; 0.5; 2;", "0\n1/2\r\n2\n", "0,1/2,2,", "[0, 1 / 2,\n 2]", "0\t.5\t2", "0,0.5, 2"]
)
def test_profiles_as_people_type_them(text):
    assert profile_of(text) == MEANT


@pytest.mark.parametrize("text", ["1,000, 2,500", "1,500; 2,500", "0,5 1,5", "1,000,2,500", "1 000 2 500", "0,5\n1,5"])
def test_a_comma_that_may_be_part_of_a_number_is_refused(text):
    assert "is ambiguous" in run("median", profile=text).reason


def test_whole_numbers_of_three_digits_are_not_thousands():
    assert profile_of("1,100,250") == profile_of("1, 100, 250") == (1, 100, 250)


def test_the_other_lists_are_guarded_too(cli):
    assert "is ambiguous" in check("eig", capacities="1,500, 2,500").reason
    assert "is ambiguous" in cli('check phantom-median -n 3 --param "phantoms=1,000, 2,500"')[1]


@pytest.mark.parametrize(
    "data",
    [b"0\n0.5\n2\n", b'\xef\xbb\xbfposition\r\n"0"\r\n\r\n1/2,\r\n2', "# homes\n0\n.5\n2".encode("utf-16"), b"0,0.5,2"],
)
def test_a_file_with_one_column_or_one_row(write, data):
    (path := write("homes.csv", "")).write_bytes(data)
    assert profile_of("homes.csv") == profile_of(path) == MEANT


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("1,500\n2,500\n", "homes.csv:1: '1,500' is ambiguous"),
        ("x\n0\n1 5\n", "homes.csv:3: '1 5' is ambiguous"),
        ("nan\n1\n", "homes.csv:1: position 'nan'"),
        ("0\none\n", "homes.csv:2: position 'one'"),
        ("x\n1\n#N/A\n3\n", "homes.csv:3: position"),
        ("x\napprox 1\n3\n", "homes.csv:2: 'approx 1' looks like a title"),
        ("x\n1\n(3)\n", "homes.csv:3: '(3)' is ambiguous"),
        ("position\n", "the profile is empty"),
    ],
)
def test_a_fault_in_a_file_names_its_line(write, text, message):
    write("homes.csv", text)
    assert message in run("median", profile="homes.csv").reason


@pytest.mark.parametrize("top", ["Homes in 2020\nposition\n", "Homes, by street\n\nposition (km)\n", "# 2020\nx\n"])
def test_a_title_that_cannot_be_a_number_is_skipped(write, top):
    write("homes.csv", top + "0\n0.5\n2\n")
    assert profile_of("homes.csv") == MEANT


@pytest.mark.parametrize(
    "text",
    [
        "2020 survey\nposition\n0\n1\n",
        "2020 survey\nhome position\n0\n1\n",
        "2020, homes\nposition\n0\n1\n",
        "Homes\nposition in 2020\n0\n1\n",
        "Homes\nagent1,agent2\n0,1\n",
        "== Homes ==\n0\n1\n",
        "2020\nposition\n0\n1\n",
        "position\n0\n1\nSource: the town\n",
    ],
)
def test_a_title_in_the_way_is_named(write, text):
    write("homes.csv", text)
    reason = run("median", profile="homes.csv").reason
    assert "title" in reason and "put # before it" in reason


@pytest.mark.parametrize(
    "text",
    [
        "id,position\n1,5\n2,7\n",
        "Homes\nname,position\nAnn,0.5\nBob,2\n",
        "name,position\nAnn,0.5\n",
        "Ann,0.5\nBob,2\nCy,3\n",
        "Ann,0.5\nBob,2\n",
        ",position\n0,0.5\n1,2\n",
        "1,0.5\n2,3\n",
        "1;0.5\n2;3\n",
        "1\t0.5\n2\t3\n",
        "1 0.5\n2 3\n",
        '"name","position"\n"Lee, Ann",0.5\n"Bob",2\n',
        "position,note\n0,\n1,far\n2,\n",
    ],
)
def test_a_second_column_is_named(write, text):
    write("homes.csv", text)
    reason = run("median", profile="homes.csv").reason
    assert "has 2 columns" in reason and "Keep only the column of positions" in reason


@pytest.mark.parametrize(
    ("text", "cause"),
    [("1" * 1001, "1,001 characters, more than the limit of 1,000"), ("1e1000", "3 digits"), ("1/0", "by zero")],
    ids=["long", "exponent", "zero"],
)
def test_a_number_that_cannot_be_read_has_its_cause_named(text, cause):
    assert cause in run("median", profile=f"0,{text}").reason
