"""What users stored with a release still opens, and today's results hold all that it gave."""

import json
from pathlib import Path

import pytest

from cflp_verify import claims, lower_bound

HERE = Path(__file__).parent
WORDS = ("reason", "notes", "source_sha256", "other_source_sha256", "sizes_compared", "profiles_tried")
EXAMPLES = ("witness", "replay", "proof")  # which of several comes out is the solver's choice


def test_format_1_gives_the_results_of_schema_1(monkeypatch):
    monkeypatch.chdir(HERE)
    stored, document = json.loads((HERE / "schema-1.json").read_text()), claims("format-1.toml").to_json()
    assert (document["schema"], document["versions"].keys()) == (stored["schema"], stored["versions"].keys())
    for old, new in zip(stored["results"], document["results"], strict=True):
        assert old.keys() <= new.keys()
        assert old.get("witness", {}).keys() <= new.get("witness", {}).keys()
        # It may go on to name the class of a lower bound.
        assert f"{new.get('covers')}; ".startswith(f"{old.get('covers')}; ")
        same = [key for key in old if key not in (*WORDS, *EXAMPLES, "covers")]
        assert {key: new[key] for key in same} == {key: old[key] for key in same}


@pytest.mark.parametrize(
    ("file", "question", "bound"),
    [
        ("saved_adversary.py", {"m": 2, "k": 4, "cost": "social"}, "3"),
        ("saved_lottery_proof.py", {"n": 2, "m": 1, "cost": "max", "randomized": True}, "3/2"),
    ],
)
def test_a_saved_adversary_proves_its_bound_and_no_more(file, question, bound):
    assert lower_bound(f"{HERE / file}:found", at_least=bound, **question)
    assert not lower_bound(f"{HERE / file}:found", at_least=f"{bound} + 1/100", **question)
