"""Generates docs/catalogue.md from the shipped claims. `python -m cflp_verify.reports.catalogue` prints the page."""

import inspect
from collections.abc import Iterable, Sequence
from dataclasses import dataclass

from ..audit.claim import Claim
from ..audit.shipped import LITERATURE, PAPER, shipped_claims
from ..model.finding import Verdict
from ..questions.requests import Request
from ..questions.sources import BUILT_IN_MECHANISMS, built_ins

_PROPERTIES = ("truthful", "weak-gsp", "strong-gsp", "anonymous", "pareto", "social-ratio", "max-ratio")
_OTHER = "other results"
_INTRODUCTION = """# The catalogue

This page lists the built-in mechanisms, and what is proved or refuted of each. For example, the row of `median` says
that it is truthful (strategyproof), and that its approximation ratio for the maximum cost is 2. You can check any
such entry yourself:

```console
$ cflp-verify ratio median -n n --where "n>=2" --cost max --equals 2
median  every n ≥ 2, m = 1  max-ratio = 2  proved: 2
    ...
```

The page is generated from the claims files in [proofs/](../proofs), by `python -m cflp_verify.reports.catalogue`.

## The mechanisms

Each mechanism's file in [mechanisms/](../mechanisms) gives its full definition, an example and its source. Some are
*reconstructions*: they may differ from the published rule, so nothing here is a finding about the authors' own text.
There are n agents and m facilities, and k is each facility's capacity. Rank 1 is the smallest report, and a *block*
is k consecutive sorted reports. The claims below shorten some names: PMM is the mechanism `pmm`, and likewise for
PIPM, EIG, IC, IG and IM.
"""
_RESULTS = """## The results

- "yes" is a proof, and "no" is a counterexample. An empty cell is not claimed either way.
- Each entry links to its claim, which gives the sizes that it covers. It says nothing of other sizes.
- GSP is group strategyproof. The [properties](mechanisms.md) are defined with the model.
- `social-ratio` and `max-ratio` are the approximation ratios for the sum and for the maximum of the agents' costs. A
  formula is the exact ratio, unless it begins with ≤. In a formula, c is the largest capacity.
- The last column has the results for other [preferences, objectives and axioms](games.md), and for feasibility where
  it fails. `correct` marks a result that assumes a correct prediction.
"""
_LITERATURE = """## Claims from the literature

`cflp-verify literature` checks all of these, and `cflp-verify literature ID` checks one.
"""
_PAPER = """## Claims from the audited paper

These belong to [the audit](audit.md). `cflp-verify paper ID` checks one.
"""


@dataclass(frozen=True)
class _Entry:
    """One result in the table: its row, its column, its text, and the anchor of the claim that it links to."""

    mechanism: str
    column: str
    text: str
    anchor: str


def catalogue_page() -> str:
    """Return the whole page, as Markdown."""
    literature = {claim.id: claim for claim in shipped_claims(LITERATURE)}
    paper = {f"paper-{claim.id}": claim for claim in shipped_claims(PAPER) if _describes_a_mechanism(claim)}
    # The paper's claims come first, so that a result which both files have links to the proof for every size.
    entries = _entries(paper | literature)
    linked = {entry.anchor for entry in entries}
    sections = [
        _INTRODUCTION,
        _mechanisms_table(),
        _RESULTS,
        _results_table(entries),
        _LITERATURE,
        _claims_table(literature),
        _PAPER,
        _claims_table({anchor: claim for anchor, claim in paper.items() if anchor in linked}),
    ]
    return "\n\n".join(section.rstrip() for section in sections)


def _describes_a_mechanism(claim: Claim) -> bool:
    """Return whether one of the paper's claims is about a mechanism, and not about how a theorem is worded."""
    properties = {request.question.property for request in claim.requests}
    if claim.expect is Verdict.PROVED:
        return not properties.isdisjoint(_PROPERTIES)
    # A refuted ratio only shows that a theorem needs a side condition.
    return claim.expect is Verdict.REFUTED and properties <= {"feasible", "strong-gsp"}


def _mechanism_of(request: Request) -> str | None:
    if request.source and request.question.function_role == "mechanism":
        return request.source.name
    return None


def _entries(claims: dict[str, Claim]) -> list[_Entry]:
    """Return the table's entries. Where several claims give the same entry, it links to the first."""
    entries: dict[tuple[str, str, str], _Entry] = {}
    for anchor, claim in claims.items():
        for request in claim.requests:
            mechanism = _mechanism_of(request)
            goes_without_saying = request.question.property == "feasible" and claim.expect is Verdict.PROVED
            if mechanism and not goes_without_saying:
                column, text = _column_and_text(claim, request)
                entries.setdefault((mechanism, column, text), _Entry(mechanism, column, text, anchor))
    return list(entries.values())


def _column_and_text(claim: Claim, request: Request) -> tuple[str, str]:
    name, answer = request.question.property, _answer(claim, request)
    game = [source.name for source in (request.game_spec.preference, request.game_spec.given) if source]
    if name in _PROPERTIES and not game:
        return name, answer
    words = [reference.rpartition(":")[2] for reference in (*game, name)]
    return _OTHER, f"{' '.join(words)}: {answer}"


def _answer(claim: Claim, request: Request) -> str:
    if claim.expect is not Verdict.PROVED:
        return "no"
    if not request.question.formula:
        return "yes"
    formula = _without_stars(str(request.question.formula))
    return formula if getattr(request.question, "exact", True) else f"≤ {formula}"


def _without_stars(formula: str) -> str:
    """Write products with a dot, since Markdown would read two stars as emphasis."""
    return formula.replace("*", "·")


def _mechanisms_table() -> str:
    rows = []
    for name, function in sorted(built_ins(BUILT_IN_MECHANISMS).items()):
        summary = (inspect.getdoc(function) or "").partition("\n")[0]
        rows.append([f"[`{name}`](../mechanisms/{name.replace('-', '_')}.py)", summary])
    return _table(["mechanism", "what it does"], rows)


def _results_table(entries: list[_Entry]) -> str:
    columns = (*_PROPERTIES, _OTHER)
    links: dict[str, dict[str, list[str]]] = {}
    for entry in entries:
        row = links.setdefault(entry.mechanism, {column: [] for column in columns})
        row[entry.column].append(f"[{entry.text}](#{entry.anchor})")
    rows = [[f"`{name}`", *map("; ".join, links[name].values())] for name in sorted(links)]
    return _table(["mechanism", *columns], rows)


def _claims_table(claims: dict[str, Claim]) -> str:
    rows = []
    for anchor, claim in claims.items():
        names = dict.fromkeys(filter(None, map(_mechanism_of, claim.requests)))
        says = claim.says
        if claim.mended:  # Such a claim quotes a statement that is false.
            says = f"Refuted: {says}"
        about = ", ".join(f"`{name}`" for name in names)
        rows.append([f'<a id="{anchor}"></a>`{claim.id}`', about, says, _without_stars(claim.covers)])
    return _table(["id", "mechanism", "statement", "sizes covered"], rows)


def _table(header: Sequence[str], rows: Iterable[Sequence[str]]) -> str:
    return "\n".join(f"| {' | '.join(row)} |" for row in (header, ["---"] * len(header), *rows))


if __name__ == "__main__":
    print(catalogue_page())
