import pytest

from cflp_verify import InputError, Setting
from cflp_verify.sizes.sweep import read_sweep


@pytest.mark.parametrize(
    ("written", "expected"),
    [
        ({"m": 3, "k": 4}, [Setting(12, 3, (4, 4, 4))]),
        ({"m": 3, "k": "4", "n": 10}, [Setting(10, 3, (4, 4, 4))]),
        ({"n": 7, "capacities": "4, 3"}, [Setting(7, 2, (4, 3))]),
        ({"n": 5}, [Setting(5)]),
        ({"n": 2, "m": 2, "domain": "0,1"}, [Setting(2, 2, domain=(0, 1))]),
        ({"m": "2..3", "k": " 2 .. 3", "where": "n != 6"}, [Setting(m=2, k=2), Setting(m=3, k=3)]),
        ({"m": 2, "k": range(2, 4), "n": "2*k - 1"}, [Setting(3, 2, k=2), Setting(5, 2, k=3)]),
        (
            {"n": 4, "capacities": ["1..3", "n - c1"], "where": "c1 >= c2"},
            [Setting(4, 2, (2, 2)), Setting(4, 2, (3, 1))],
        ),
    ],
)
def test_numbers_and_ranges(written, expected):
    assert list(read_sweep(written).settings) == expected


def test_names_give_a_family_for_each_number():
    sweep = read_sweep({"m": "2..6", "k": "k", "where": "k>=2"})
    assert sweep.description == "every k ≥ 2, m = 2..6"
    assert [family.at({"k": 7}) for family in sweep.settings] == [Setting(m=m, k=7) for m in range(2, 7)]


@pytest.mark.parametrize(
    ("written", "message"),
    [
        ({"n": 7, "capacities": "3,3"}, "serve only 6 of the 7"),
        ({"m": 3, "capacities": "3,3"}, "m is 3, but 2"),
        ({"k": 2, "capacities": "3,3"}, "not both"),
        ({"m": 2}, "needs a size"),
        ({"n": 0}, "positive whole number"),
        ({"n": "2.5"}, "positive whole number"),
        ({"n": True}, "must be a number"),
        ({"n": 10**9}, "above the limit"),
        ({"k": "5..2"}, "is empty"),
        ({"k": "1..1000000000"}, "limit"),
        ({"k": "1..9000", "m": "1..150"}, "limit"),
        ({"k": "2..5", "where": "k > 9"}, "no size meets"),
        ({"k": "2..5", "where": "q > 9"}, "unknown name 'q'"),
        ({"capacities": "2,2", "m": "m"}, "give k and no other size"),
        ({"n": "k", "k": "n"}, "in terms of itself"),
        ({"n": 3, "domain": "1,0"}, "smaller first"),
        ({"n": 3, "capacity": 3}, "did you mean 'capacities'"),
    ],
)
def test_refusals(written, message):
    with pytest.raises(InputError, match=message):
        read_sweep(written)


@pytest.mark.parametrize("size", ["n", "m", "k", "capacities"])
@pytest.mark.parametrize("text", ["2-5", "2 – 5", "2:5", "5:2", "2 to 5", "from 2 TO 5", "2....5", "2..=5", "2~5"])
def test_a_mistyped_range_gets_the_right_one_suggested(size, text):
    with pytest.raises(InputError, match=r"did you mean 2\.\.5\?"):
        read_sweep({"n": 2, size: text})


def test_differences_and_three_dots_are_no_slips():
    assert read_sweep({"n": "5-2"}).settings == (Setting(3),)
    assert read_sweep({"n": 4, "m": 2, "k": "n-1"}).settings == (Setting(4, 2, k=3),)
    assert read_sweep({"n": "2...5"}).settings == read_sweep({"n": "2..5"}).settings
