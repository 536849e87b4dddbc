"""Sets formulas as mathematics. Markup is built from parsed formulas and known symbols, never from raw text."""

import re
from contextlib import suppress
from itertools import groupby, pairwise

from ...model.errors import InputError
from ...sizes.expression import Expression, Tree, parse
from .escaping import GREEK_NAMES, SYMBOLS, text

_LARGEST_FORMULA = 200  # operations; a larger one is left as text
_LONGEST_MATHEMATICS = 80  # characters in one word
_RELATIONS = {"lt": "<", "le": r"\le", "gt": ">", "ge": r"\ge", "eq": "=", "ne": r"\ne"}
_FENCES = {"floor": (r"\lfloor", r"\rfloor"), "ceil": (r"\lceil", r"\rceil"), "abs": (r"\lvert", r"\rvert")}
_FENCES["ceiling"] = _FENCES["ceil"]
# How tightly each operation binds. Any other is closed on both sides, and never needs brackets.
_CONDITIONAL, _OR, _AND, _RELATION, _REMAINDER, _SUM, _PRODUCT, _POWER, _CLOSED = range(9)
_BINDING = {"if": _CONDITIONAL, "or": _OR, "and": _AND, "not": _AND, "mod": _REMAINDER, "pow": _POWER}
_BINDING |= dict.fromkeys(_RELATIONS, _RELATION) | dict.fromkeys(("add", "sub", "sum"), _SUM)
_BINDING |= dict.fromkeys(("mul", "truediv"), _PRODUCT)

# A word of mathematics has no two Latin letters in a row, but for the name of a function.
_MATHEMATICAL_WORD = re.compile(rf"(?:(?:min|max)\(|[a-zA-Z](?![a-zA-Z])|[-+*/=<>|()\[\],.0-9{''.join(SYMBOLS)}])+")
_SUBSCRIPTS = str.maketrans("₀₁₂₃₄₅₆₇₈₉", "0123456789")


def formula(written: object, condition: bool = False) -> str:
    """Return a formula, or with `condition` a comparison, as mathematics. What cannot be parsed stays text."""
    return _parsed(written, condition) or text(written)


def _parsed(written: object, condition: bool) -> str | None:
    with suppress(InputError):
        expression: Expression = parse(written, condition)
        if expression.extent.size <= _LARGEST_FORMULA and not re.search(r"\w{80}", expression.text):
            return f"${_set(expression.tree)}$"
    return None


def scope(written: object) -> str:
    """Return the description of some sizes, such as "every n, k with n//2 ≤ k", with its formulas as mathematics."""
    parts = re.split(r"(, (?![^(]*\))| with |^every |; |: )", str(written))
    return "".join(
        part if place % 2 else _parsed(part, condition=True) or prose(part) for place, part in enumerate(parts)
    )


def prose(sentence: str) -> str:
    """Return one of the tool's own sentences, with each run of symbols and numbers set as mathematics."""
    pieces = []
    for is_mathematics, run in groupby(sentence.split(), _is_mathematics):
        words = " ".join(run)
        if not is_mathematics:
            pieces.append(text(words))
            continue
        # Punctuation after a word belongs to the sentence, and a line may break there.
        for piece, mark in re.findall(r"(.+?)([,.;:](?: |$)|$)", words):
            pieces.append(f"${_symbols(piece)}${mark.strip()}")
    return " ".join(pieces)


def _is_mathematics(word: str) -> bool:
    core = word.rstrip(",.;:")
    is_english = core.lstrip("(") in ("a", "A", "I")
    return not is_english and len(core) <= _LONGEST_MATHEMATICS and bool(_MATHEMATICAL_WORD.fullmatch(core))


def _symbols(written: str) -> str:
    indexed = re.sub(r"(?<=[a-zA-Z])[0-9₀-₉]+", lambda index: f"_{{{index[0].translate(_SUBSCRIPTS)}}}", written)
    indexed = re.sub("min|max", r"\\\g<0>", indexed).replace("..", r"\mathinner{\ldotp\ldotp}").replace("*", "·")
    return "".join(f"{SYMBOLS[each]} " if each in SYMBOLS else each for each in indexed).replace("  ", " ").strip()


def _binding(tree: Tree) -> int:
    if tree[0] == "number":
        return _SUM if tree[1] < 0 else _CLOSED if tree[1].denominator == 1 else _PRODUCT
    return _binding(tree[1]) if tree[0] == "and" and len(tree) == 2 else _BINDING.get(tree[0], _CLOSED)


def _operand(tree: Tree, least: int) -> str:
    """Return an operand, in brackets if it binds less tightly than `least`."""
    return _set(tree) if _binding(tree) >= least else f"({_set(tree)})"


def _set(tree: Tree) -> str:
    match tree:
        case ("number", value):
            return str(value)
        case ("inf",):
            return r"\infty"
        case ("name", name):
            return _name(name)
        case ("sub", ("number", 0), right):
            return f"-{_operand(right, _PRODUCT)}"
        case ("sub", left, right):
            return f"{_operand(left, _SUM)} - {_operand(right, _PRODUCT)}"
        case ("add" | "sum", first, *others):
            return " + ".join([_operand(first, _SUM), *(_operand(each, _PRODUCT) for each in others)])
        case ("mul", left, right):
            return _product(left, right)
        case ("truediv", left, right):
            return f"{_operand(left, _PRODUCT)}/{_operand(right, _POWER)}"
        case ("floordiv", left, right):
            return _set(("floor", ("truediv", left, right)))
        case ("mod", left, right):
            return rf"{_operand(left, _POWER)} \bmod {_operand(right, _POWER)}"
        case ("pow", base, exponent):
            return f"{_operand(base, _CLOSED)}^{{{_set(exponent)}}}"
        case ("sqrt", inner):
            return rf"\sqrt{{{_set(inner)}}}"
        case ("min" | "max" as kind, *operands):
            return rf"\{kind}\{{{', '.join(map(_set, operands))}\}}"
        case (kind, inner) if kind in _FENCES:
            return f"{_FENCES[kind][0]} {_set(inner)} {_FENCES[kind][1]}"
    return _logic(tree)


def _logic(tree: Tree) -> str:
    match tree:
        case ("if", test, then, otherwise):
            return rf"{_operand(then, _OR)} \text{{ if }} {_set(test)} \text{{, else }} {_set(otherwise)}"
        case ("not", inner):
            return rf"\text{{not }} ({_set(inner)})"
        case ("and", first, *others) if _is_chain([first, *others]):
            links = (f"{_RELATIONS[kind]} {_operand(right, _REMAINDER)}" for kind, _, right in others)
            return " ".join([_set(first), *links])
        case ("and" | "or" as kind, *operands):
            return rf" \text{{ {kind} }} ".join(_operand(each, _AND) for each in operands)
        case (kind, left, right) if kind in _RELATIONS:
            return f"{_operand(left, _REMAINDER)} {_RELATIONS[kind]} {_operand(right, _REMAINDER)}"
    raise InputError(f"{tree[0]} has no form in LaTeX")


def _is_chain(parts: list[Tree]) -> bool:
    """Return whether these are comparisons of which each starts where the last one ends, as in a < b ≤ c."""
    return all(part[0] in _RELATIONS for part in parts) and all(left[2] == right[1] for left, right in pairwise(parts))


def _product(left: Tree, right: Tree) -> str:
    # A quotient is bracketed on either side, since a/bc would be read as a/(bc).
    first = _operand(left, _PRODUCT if left[0] == "mul" else _POWER)
    second = _operand(right, _PRODUCT if right[0] == "mul" else _POWER)
    needs_dot = second[0].isdigit() or second.startswith(r"\mathit") or first.endswith("}")
    return rf"{first} \cdot {second}" if needs_dot else f"{first} {second}"


def _name(name: str) -> str:
    if name[1:].isdecimal():
        return f"{name[0]}_{{{name[1:]}}}"
    if name in GREEK_NAMES:
        return f"\\{name}"
    return name if len(name) == 1 else rf"\mathit{{{text(name)}}}"
