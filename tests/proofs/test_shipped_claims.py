import re
from collections import defaultdict
from fractions import Fraction
from functools import partial
from pathlib import Path

import pytest

from cflp_verify import Result, Results, Setting, Verdict, claims, literature, mechanisms, paper, proofs
from cflp_verify.api.running import run_claims
from cflp_verify.audit.shipped import LITERATURE, PAPER, shipped_claims
from cflp_verify.questions.certifying.wishes import EvidenceWanted
from cflp_verify.workers.options import RunOptions

FOLDER = Path(proofs.__path__[0])
paper_claims = partial(shipped_claims, PAPER)
GROUPS = list(dict.fromkeys(claim.id.partition(".")[0] for claim in paper_claims()))


# table1 selects again what the theorems cover.
@pytest.mark.parametrize("group", [group for group in GROUPS if group != "table1"])
def test_the_audit_comes_out_as_stated(group):
    results = paper(group)
    assert results.ok, results
    assert group in {result.claim for result in results}


def test_the_audit_names_every_theorem_and_example():
    assert {*(f"thm{number}" for number in range(1, 17)), "ex1", "ex2", "table2"} <= set(GROUPS)


def test_table_1_has_every_cell():
    assert run_claims([claim for claim in paper_claims() if claim.id == "table1"], RunOptions(), EvidenceWanted())
    assert len({claim.table for claim in paper_claims(["table1"]) if claim.table}) == 10


def test_every_correction_has_its_mended_statement_in_the_manual():
    page = (Path(__file__).parents[2] / "docs" / "audit.md").read_text(encoding="utf-8")
    for claim in paper_claims():
        assert bool(claim.mended) == (
            claim.status in ("false as printed", "construction mended", "needs a side condition")
        )
        assert not claim.mended or f"`{claim.id}`" in page


@pytest.mark.parametrize("theorem", ["thm10", "thm16"])
def test_the_bound_of_three_gives_each_setting_exactly_one_status(theorem):
    settings = {
        claim.id: [request.scope for request in claim.requests if isinstance(request.scope, Setting)]
        for claim in paper_claims([theorem], True)
    }
    split = [setting for part in ("", ".false", ".open") for setting in settings[f"{theorem}.social{part}"]]
    assert sorted(split, key=str) == sorted(settings[theorem], key=str)


def test_the_thorough_ranges_contain_the_default_ones():
    for default, thorough in zip(paper_claims(), paper_claims(thorough=True), strict=True):
        assert default.problem == thorough.problem == ""
        assert len(thorough.requests) >= len(default.requests)


@pytest.mark.parametrize("group", dict.fromkeys(claim.id.partition(".")[0] for claim in shipped_claims(LITERATURE)))
def test_the_catalogue_comes_out_as_published(group):
    results = literature(group)
    assert results.ok, results


def test_every_built_in_has_a_citation_and_a_claim():
    text = "".join(path.read_text(encoding="utf-8") for path in FOLDER.glob("*.toml"))
    for name in mechanisms.__all__:
        assert f'"{name.replace("_", "-")}"' in text
        assert any(str(year) in getattr(mechanisms, name).__doc__ for year in range(1980, 2025))


def test_the_overview_has_a_line_for_each_theorem_and_hides_no_failure():
    def result(claim, verdict):
        return Result(verdict=verdict, claimed=claim, reason="why", refused=True)

    results = Results([result(claim, claim.expect) for claim in paper_claims()], audit_of="the paper")
    lines = repr(results).splitlines()
    assert [line.split()[0] for line in lines[:16]] == [f"thm{number}" for number in range(1, 17)]
    assert ("needs a side condition" in lines[1], "false in part" in lines[9], len(lines) < 40) == (True, True, True)
    results[0] = result(results[0].claimed, Verdict.UNKNOWN)
    assert repr(results).split()[:2] == ["thm1", "UNKNOWN"]


def known_bounds_page():
    return (Path(__file__).parents[2] / "docs" / "known-bounds.md").read_text(encoding="utf-8")


def known_bounds_table():
    """The cells of each row, by its n, m and k."""
    lines = [line for line in known_bounds_page().splitlines() if line.startswith("| ") and line[2].isdigit()]
    rows = [[cell.strip(" *") for cell in line.strip("|").split("|")] for line in lines]
    table = {tuple(map(int, row[:3])): row[3:] for row in rows}
    assert len(table) == len(rows)
    return table


def test_the_known_bounds_check_and_each_stands_in_its_own_row_of_the_manual():
    results = claims(FOLDER / "bounds.toml")
    assert results.ok, results
    proved = defaultdict(dict)
    for result in results:
        setting = result.setting
        proved[setting.n, setting.m, setting.k][re.sub(r"^n\d+-m\d+-k\d+\.", "", result.claim)] = result.claimed.formula
    expected = {}
    for sizes, figures in proved.items():
        lotteries, upper = figures.get("social.lotteries", "1"), figures["social.upper"]
        lower = figures.get("social", lotteries)
        expected[sizes] = [lower, upper, "tight" if Fraction(lower) == Fraction(upper) else "open", lotteries]
        assert f"has a ratio below {figures['max.lotteries']}." in known_bounds_page()
    assert known_bounds_table() == expected
