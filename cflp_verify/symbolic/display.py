"""Writing terms and formulas as short text, for messages."""

from typing import Any

from . import terms
from .terms import Formula, Node, Term


def show(root: Node) -> str:
    """Return the term or formula as a person would write it."""
    node: Any = root
    children = node.children
    match node.op:
        case "var" | "flag":
            name, _, index = node.data.partition(".")
            return f"{name}[{index}]" if index else str(name)
        case "read":
            return f"{node.data}[{show(children[0])}]"
        case "max" if len(children) == 2 and children[0] is -children[1]:
            return f"abs({show(children[0])})"
        case "max":
            return f"max({', '.join(map(show, children))})"
        case "ite":
            return f"({show(children[1])} if {show(children[0])} else {show(children[2])})"
        case "floor":
            top = show(children[0])
            return f"floor({top if top.isidentifier() else f'({top})'}/{node.data})"
        case "real_floor":
            return f"floor({show(children[0])})"
        case "inverse":
            return f"1/({show(children[0])})"
        case "product":
            return "*".join(map(show, children))
        case "sum":
            return _show_sum(node)
    return _show_formula(node)


def _show_sum(term: Term) -> str:
    pieces = []
    for atom, weight in term.parts:
        if atom.op == "max" and weight < 0 and not show(atom).startswith("abs"):
            pieces.append((-weight, f"min({', '.join(show(-option) for option in atom.children)})"))
        else:
            pieces.append((weight, show(atom)))
    if term.constant or not pieces:
        pieces.append((term.constant, ""))
    text = ""
    for weight, name in sorted(pieces, key=lambda piece: piece[0] < 0):
        text += (" - " if weight < 0 else " + ") + _show_multiple(abs(weight.numerator), name, weight.denominator)
    return text[3:] if text.startswith(" + ") else "-" + text[3:]


def _show_multiple(top: int, name: str, bottom: int) -> str:
    """Write top*name/bottom, with no factor of 1. A constant has no name."""
    if not name:
        text = str(top)
    elif top == 1:
        text = name
    else:
        text = f"{top}*{name}"
    return f"{text}/{bottom}" if bottom > 1 else text


def _show_formula(formula: Formula) -> str:
    negated = formula.op == "not"
    inner = ~formula if negated else formula
    if inner.op == "le":
        value = inner.children[0]
        left = terms.weighted_sum((weight, terms.term(atom)) for atom, weight in value.parts if weight > 0)
        return f"{show(left)} {'>' if negated else '<='} {show(left - value)}"
    if inner.op == "flag":
        return f"not {show(inner)}"
    sides = [part.children[0] for part in inner.children if part.op == "le"]
    if len(inner.children) == len(sides) == 2 and sides[0] is -sides[1]:
        return show(inner.children[0]).replace("<=", "!=" if negated else "==")
    parts = [show(~part if negated else part) for part in inner.children]
    if not parts:
        return str(not negated)
    connective = " or " if negated else " and "
    return f"({connective.join(parts)})"
