"""The LaTeX document states only what was proved, keeps users' text as text, and compiles."""

import re
import shutil
import subprocess
from dataclasses import replace

import pytest

from cflp_verify import bounds, check, claims, lower_bound, ratio, run, show
from cflp_verify.reports.latex import document
from cflp_verify.reports.latex.escaping import code, text
from cflp_verify.reports.latex.mathematics import formula, prose, scope

needs_latex = pytest.mark.skipif(not shutil.which("pdflatex"), reason="pdflatex is not installed")
AWKWARD = (
    "\\input{x} \\end{document} ^^5cbye 100% $a_b & #1 ~ [x] *-- ,, <|> \"'`\n\n\\par é ß ő ≤ α 中 😀 \x00 \u202e }{"
)


def compiled(source, folder):
    """Compile the document, and return pdflatex's log."""
    (folder / "report.tex").write_text(source, encoding="ascii")
    command = ["pdflatex", "-interaction=nonstopmode", "-halt-on-error", "-no-shell-escape", "report.tex"]
    done = subprocess.run(command, cwd=folder, capture_output=True, text=True, errors="replace", timeout=120)
    assert done.returncode == 0, done.stdout[-2000:]
    return (folder / "report.log").read_text(errors="replace")


def theorems_in(source):
    return re.findall(r"\\begin\{theorem\}(.*?)\\end\{theorem\}", source, re.DOTALL)


@pytest.fixture
def awkward_claims(write):
    write("claims.toml", CLAIMS)
    results = claims("claims.toml")
    worded = {
        result.claimed: replace(result.claimed, id=AWKWARD, says=AWKWARD + "w" * 10**5, mended=AWKWARD, status=AWKWARD)
        for result in results
    }
    return [replace(each, claimed=worded[each.claimed], reason=AWKWARD, notes=(AWKWARD,)) for each in results]


CLAIMS = """
[[claim]]
id = "true"
mechanism = "median"
property = "truthful"
setting = { n = "2..3" }

[[claim]]
id = "false"
mechanism = "mean"
property = "truthful"
setting = { n = "2..3" }
"""


@pytest.mark.parametrize(
    ("written", "expected"),
    [
        ("k*floor(m/2) + 1", r"$k \lfloor m/2 \rfloor + 1$"),
        ("max(n - c1 - 1, c1/(n - c1))", r"$\max\{n - c_{1} - 1, c_{1}/(n - c_{1})\}$"),
        ("a - (b - c)", "$a - (b - c)$"),
        ("a/b*c", "$(a/b) c$"),
        ("a/(b*c)", "$a/(b c)$"),
        ("2*3", r"$2 \cdot 3$"),
        ("(-a)**2", "$(-a)^{2}$"),
        ("inf", r"$\infty$"),
        (r"\bad{", r"\textbackslash{}bad\{"),
    ],
)
def test_formulas_keep_their_meaning(written, expected):
    assert formula(written) == expected


def test_scopes_and_sentences_set_only_their_formulas():
    assert scope("every n, k with n//2 ≤ k < n") == r"every $n$, $k$ with $\lfloor n/2 \rfloor \le k < n$"
    assert prose("On P1, a lie gives y₁ ≤ 2 − ε.") == r"On $P_{1}$, a lie gives $y_{1} \le 2 - \varepsilon$."


def test_a_theorem_has_its_scope_and_its_value():
    (theorem,) = theorems_in(document(ratio("median", n="n", where="n >= 2", cost="max", at_most="n + 2")))
    assert r"\texttt{median} is at most $n + 2$" in theorem
    assert r"every $n \ge 2$, $m = 1$" in theorem


def test_only_proved_settings_are_in_a_theorem():
    (theorem,) = theorems_in(document(check("mean", n="1..2", properties="truthful")))
    assert "$n = 1$" in theorem
    assert "$n = 2$" not in theorem


@pytest.mark.parametrize("verdict", ["unknown", "error", "not-forced", "refuted"])
def test_what_is_not_proved_is_no_theorem(verdict):
    (result,) = check("median", n=3, properties="truthful")
    assert not theorems_in(document([replace(result, verdict=type(result.verdict)(verdict))]))


def test_a_claims_own_sentence_is_not_the_theorem(awkward_claims):
    source = document(awkward_claims, AWKWARD)
    (theorem,) = theorems_in(source)
    assert "www" not in theorem
    assert source.isascii()
    assert source.count(r"\end{document}") == 1
    assert not re.search(r"\\input|\^\^", source)


@needs_latex
def test_any_text_compiles(awkward_claims, tmp_path):
    characters = "".join(map(chr, [*range(0x500), *range(0x2000, 0x2400), 0xD800, 0x10FFFF]))
    pieces = [characters[start : start + 400] for start in range(0, len(characters), 400)]
    samples = "\n\n".join(write(piece) for piece in pieces for write in (text, code, prose, scope))
    source = document(awkward_claims, AWKWARD).replace(r"\end{document}", samples + "\n" + r"\end{document}")
    assert "Missing character" not in compiled(source, tmp_path)


@needs_latex
def test_every_kind_of_result_compiles_and_can_be_pasted(tmp_path):
    results = [
        *check("mean", n=2),
        *check("no-such-mechanism", n=2),
        *ratio("left-right-middle", n="2..3", cost="max"),
        *lower_bound("move-onto-facility", m=2, k=2, cost="max", at_least=2),
        *run("pmm", m=2, k=2, profile="0,1,2,5"),
        *show("median", n=3),
    ]
    source = document(results)
    assert "Overfull" not in compiled(source, tmp_path)
    parts = dict(re.findall(r"^% >>> (.+?)\n(.*?)^% <<< \1$", source, re.DOTALL | re.MULTILINE))
    assert parts.keys() >= {"preamble", "table", "theorem", "counterexample", "proof"}
    preamble = parts.pop("preamble")
    compiled(
        rf"\documentclass{{amsart}}{preamble}\begin{{document}}{''.join(parts.values())}\end{{document}}", tmp_path
    )


def test_bounds_are_a_table_with_a_theorem_and_its_proof():
    source = document(bounds(n=2, cost="max"))
    assert "reached by" in source
    assert "the best max ratio is $2$" in theorems_in(source)[0]
    assert r"\begin{proof}" in source
