"""Writes formulas as MathML, which browsers display with no script.

The markup is built from the parsed formula, never from raw text.
"""

import html
from contextlib import suppress
from typing import Any

from ..model.errors import InputError
from ..sizes.expression import parse

_SIGNS = {
    "add": "+",
    "sub": "−",
    "mul": "·",
    "mod": "mod",
    "lt": "&lt;",
    "le": "≤",
    "gt": "&gt;",
    "ge": "≥",
    "eq": "=",
    "ne": "≠",
}
_FENCES = {"floor": "⌊⌋", "ceil": "⌈⌉", "abs": "||"}
# The kinds of expression that never need brackets around them.
_ATOMS = ("number", "name", "truediv", "floordiv", "sqrt", "min", "max", *_FENCES)


def _row(*parts: str) -> str:
    return f"<mrow>{''.join(parts)}</mrow>"


def _fenced(fence: str, inner: str) -> str:
    return _row(f"<mo>{fence[0]}</mo>", inner, f"<mo>{fence[1]}</mo>")


def _operand(tree: Any, bare: tuple[str, ...]) -> str:
    """Return an operand in brackets, unless it is an atom or its kind is among `bare`."""
    return _mathml(tree) if tree[0] in (*_ATOMS, *bare) else _fenced("()", _mathml(tree))


def _mathml(tree: Any) -> str:
    """Return the MathML for a parsed formula. Raise `InputError` if it has an operation that has no form here."""
    kind, *parts = tree
    if kind == "number":
        return f"<mn>{parts[0]}</mn>"
    if kind == "name":
        name = html.escape(parts[0])
        return f"<msub><mi>{name[0]}</mi><mn>{name[1:]}</mn></msub>" if name[1:].isdecimal() else f"<mi>{name}</mi>"
    if kind in ("truediv", "floordiv"):
        fraction = f"<mfrac>{_row(_mathml(parts[0]))}{_row(_mathml(parts[1]))}</mfrac>"
        return fraction if kind == "truediv" else _fenced(_FENCES["floor"], fraction)
    if kind in _FENCES:
        return _fenced(_FENCES[kind], _mathml(parts[0]))
    if kind in ("min", "max"):
        return _row(f"<mi>{kind}</mi>", _fenced("{}", "<mo>,</mo>".join(map(_mathml, parts))))
    if kind == "sqrt":
        return f"<msqrt>{_mathml(parts[0])}</msqrt>"
    if kind == "pow":
        return f"<msup>{_operand(parts[0], ())}{_row(_mathml(parts[1]))}</msup>"
    if kind == "and":
        return _row("<mtext>&nbsp;and&nbsp;</mtext>".join(map(_mathml, parts)))
    if kind == "if":
        return _row(
            _mathml(parts[1]),
            "<mtext>&nbsp;if&nbsp;</mtext>",
            _mathml(parts[0]),
            "<mtext>,&nbsp;else&nbsp;</mtext>",
            _mathml(parts[2]),
        )
    if kind not in _SIGNS or len(parts) != 2:
        raise InputError(kind)
    return _binary(kind, *parts)


def _binary(kind: str, left: Any, right: Any) -> str:
    """Return an infix operation, with brackets only around operands that bind less tightly than it does."""
    sums, products = ("add", "sub"), ("mul", "pow")
    bare_left: tuple[str, ...]
    bare_right: tuple[str, ...]
    if kind in sums:
        bare_left, bare_right = (*products, *sums), products
    elif kind == "mul":
        bare_left = bare_right = products
    elif kind == "mod":
        bare_left = bare_right = ()
    else:  # a comparison
        bare_left = bare_right = (*sums, *products, "mod")
    return _row(_operand(left, bare_left), f"<mo>{_SIGNS[kind]}</mo>", _operand(right, bare_right))


def typeset(formula: str) -> str:
    """Return a formula as MathML or, if it cannot be typeset, as escaped text."""
    with suppress(InputError):
        return f'<math aria-label="{html.escape(formula)}">{_mathml(parse(formula).tree)}</math>'
    return html.escape(formula)
