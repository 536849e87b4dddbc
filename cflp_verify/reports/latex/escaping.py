"""Turns any text into LaTeX that prints it. The output is ASCII, and no character of the input can act as markup."""

import re
import unicodedata

_LONGEST_TEXT = 3000  # characters; TeX has limits on the length of a line and the height of a table's row
_LONGEST_WORD = 24  # characters, after which a line may break within a word

_TEXT = {
    **{character: f"\\{character}" for character in "#$%&_{}"},
    # In braces, these can neither form a ligature nor be read as the option of a command before them.
    **{character: f"{{{character}}}" for character in "[]*"},
    "\\": r"\textbackslash{}", "^": r"\textasciicircum{}", "~": r"\textasciitilde{}", "<": r"\textless{}",
    ">": r"\textgreater{}", "|": r"\textbar{}", '"': r"\textquotedbl{}", "`": r"\textasciigrave{}",
    "–": r"\textendash{}", "—": r"\textemdash{}", "…": r"\dots{}", "‘": "{`}", "’": "{'}", "“": "{``}", "”": "{''}",
    "ß": r"\ss{}", "æ": r"\ae{}", "Æ": r"\AE{}", "œ": r"\oe{}", "Œ": r"\OE{}", "ø": r"\o{}", "Ø": r"\O{}",
    "ł": r"\l{}", "Ł": r"\L{}", "ı": r"\i{}", "§": r"\S{}",
}  # fmt: skip
_ACCENTS = {
    "\u0300": "`", "\u0301": "'", "\u0302": "^", "\u0303": "~", "\u0304": "=", "\u0306": "u", "\u0307": ".",
    "\u0308": '"', "\u030a": "r", "\u030b": "H", "\u030c": "v", "\u0327": "c", "\u0328": "k",
}  # fmt: skip
GREEK_NAMES = (
    "alpha", "beta", "gamma", "delta", "varepsilon", "zeta", "eta", "theta", "iota", "kappa", "lambda", "mu", "nu",
    "xi", "pi", "rho", "sigma", "tau", "upsilon", "varphi", "chi", "psi", "omega",
    "Gamma", "Delta", "Theta", "Lambda", "Xi", "Pi", "Sigma", "Phi", "Psi", "Omega",
)  # fmt: skip

# The characters beyond ASCII that have a form in mathematics.
SYMBOLS = {
    **{letter: f"\\{name}" for letter, name in zip("αβγδεζηθικλμνξπρστυφχψωΓΔΘΛΞΠΣΦΨΩ", GREEK_NAMES, strict=True)},
    **{digit: f"{{}}_{value}" for value, digit in enumerate("₀₁₂₃₄₅₆₇₈₉")},
    **{digit: f"{{}}^{value}" for value, digit in enumerate("⁰¹²³⁴⁵⁶⁷⁸⁹")},
    "≤": r"\le", "≥": r"\ge", "≠": r"\ne", "≈": r"\approx", "−": "-", "±": r"\pm", "×": r"\times", "·": r"\cdot",
    "∞": r"\infty", "√": r"\surd", "→": r"\to", "↦": r"\mapsto", "∈": r"\in", "∀": r"\forall", "∃": r"\exists",
    "¬": r"\neg", "∧": r"\wedge", "∨": r"\vee", "⌊": r"\lfloor", "⌋": r"\rfloor", "⌈": r"\lceil", "⌉": r"\rceil",
    "⟨": r"\langle", "⟩": r"\rangle", "ⁿ": "{}^n", "¼": r"\frac14", "½": r"\frac12", "¾": r"\frac34",
}  # fmt: skip


def text(written: object) -> str:
    """Return LaTeX that prints the text as one paragraph. A character that pdflatex lacks is given by its number."""
    plain = unicodedata.normalize("NFC", str(written))
    if len(plain) > _LONGEST_TEXT:
        plain = f"{plain[:_LONGEST_TEXT]}… (--json has all of it)"
    return " ".join(map(_word, plain.split()))


def code(written: object) -> str:
    """Return LaTeX that prints the text in typewriter type, with the straight quotes that a shell needs."""
    straight = re.sub(r"(?<!\\)'", r"\\textquotesingle{}", text(written))  # after a backslash, it is an accent
    breakable = re.sub(r"(?:(?<=[a-z0-9][-.:/])|(?<=\\_))(?=[a-z])", r"\\allowbreak{}", straight)
    return rf"\texttt{{{breakable}}}"


def _word(word: str) -> str:
    pieces = [word[start : start + _LONGEST_WORD] for start in range(0, len(word), _LONGEST_WORD)]
    escaped = r"\allowbreak{}".join("".join(map(_character, piece)) for piece in pieces)
    return re.sub(r"([-,])(?=\1)", r"\1{}", escaped)  # two of these would form a dash or a quotation mark


def _character(character: str) -> str:
    if character in _TEXT:
        return _TEXT[character]
    if " " < character <= "~":
        return character
    if character in SYMBOLS:
        return rf"\ensuremath{{{SYMBOLS[character]}}}"
    base, *marks = list(unicodedata.normalize("NFD", character))
    if base.isascii() and base.isalpha() and len(marks) == 1 and marks[0] in _ACCENTS:
        return f"\\{_ACCENTS[marks[0]]}{{{base}}}"
    return f"{{[U+{ord(character):04X}]}}"
