"""Writing formulas as standard SMT-LIB 2. The solver reads the very text that is exported."""

from collections import Counter
from collections.abc import Mapping, Sequence
from itertools import combinations, pairwise
from typing import Any

from ..symbolic import terms
from ..symbolic.terms import Formula, Node, Rational, Term

# How a node can help to satisfy the query: by being larger (or true), by being smaller (or false), or either way.
_UP, _DOWN, _BOTH = 1, 2, 3
_MOST_COMPARED = 12  # earlier floors that each floor of a real is compared with
_OPPOSITE = {_UP: _DOWN, _DOWN: _UP, _BOTH: _BOTH}


class Script:
    """The SMT-LIB declarations and assertions for some formulas.

    The `named` formulas can appear in an unsatisfiable core, and an `objective` is maximised.
    """

    def __init__(
        self,
        formulas: Sequence[Formula],
        named: Mapping[str, Formula] | None = None,
        objective: Term | None = None,
    ) -> None:
        named = named or {}
        self._lines: list[str] = []
        self._real_floors: list[str] = []
        self._text: dict[Node, str] = {}
        self.symbols: dict[str, Node] = {}  # the variables and sequence entries, by their names in the text
        roots: list[Node] = [*formulas, *named.values()]
        if objective:
            roots.append(objective)
        nodes = terms.subterms(roots)
        order = _sequence_order([node for node in nodes if node.op == "read"])
        nodes = terms.subterms([*roots, *(condition for condition, _, _ in order)])
        self._uses = Counter(child for node in nodes for child in node.children)
        self._direction = _directions(nodes, roots, [condition for condition, _, _ in order])
        for node in nodes:
            self._text[node] = self._write(node)
        for condition, low, high in order:
            rises = f"(<= {self._text[low]} {self._text[high]})"
            self._assert(rises if condition is terms.TRUE else f"(=> {self._text[condition]} {rises})")
        for formula in formulas:
            self._assert(self._text[formula])
        for name, formula in named.items():
            self._assert(f"(! {self._text[formula]} :named {name})")
        if objective:
            self._lines.append(f"(maximize {self._text[objective]})")
        nonlinear = any(node.op in ("product", "inverse") for node in nodes)
        self.nonlinear_in_reals = nonlinear and any(map(terms.is_nonlinear, nodes))
        has_integers = any((node.integer and node.op != "sum") or node.op == "real_floor" for node in nodes)
        degree, sorts = "N" if nonlinear else "L", "IRA" if has_integers else "RA"
        self.logic = f"QF_{degree}{sorts}"

    def extend(self, formula: Formula) -> str:
        """Add a formula that is linear in the variables so far, and return the new commands."""
        start = len(self._lines)
        for node in terms.subterms([formula], self._text):
            self._text[node] = self._write(node)
        self._assert(self._text[formula])
        return "\n".join(self._lines[start:])

    @property
    def body(self) -> str:
        return "\n".join(self._lines)

    def document(self, status: str) -> str:
        """Return the query as a complete file, which states the answer that it expects."""
        header = f"(set-info :smt-lib-version 2.6)\n(set-logic {self.logic})\n(set-info :status {status})"
        return f"{header}\n{self.body}\n(check-sat)\n"

    def _assert(self, text: str) -> None:
        self._lines.append(f"(assert {text})")

    def _declare(self, node: Node, name: str = "") -> str:
        name = name or f"t.{len(self._lines)}"
        self._lines.append(f"(declare-const {name} {_sort(node)})")
        return name

    def _as(self, node: Any, whole: bool) -> str:
        """Return a number's text in the sort that its context needs: Int if `whole`, and else Real."""
        if node.op == "sum" and node.is_constant:
            return _number(node.constant, whole)
        return f"(to_real {self._text[node]})" if node.integer and not whole else self._text[node]

    def _write(self, node: Any) -> str:
        """Return the text for a node whose children are written, after any commands that the text depends on."""
        whole, children = node.integer, node.children
        match node.op:
            case "var" | "flag":
                return self._declare_symbol(node, f"v.{node.data}")
            case "read":
                rank = children[0]
                suffix = rank.constant if rank.is_constant else f"at{len(self._lines)}"
                return self._declare_symbol(node, f"{node.data}.{suffix}")
            case "max":
                return self._write_maximum(node)
            case "floor":
                name, dividend = self._declare(node), self._as(children[0], whole)
                multiple = f"(* {_number(node.data, whole)} {name})"
                self._assert(f"(<= {multiple} {dividend} (+ {multiple} {_number(node.data - 1, whole)}))")
                return name
            case "real_floor":
                return self._write_real_floor(node)
            case "inverse":
                name, divisor = self._declare(node), self._as(children[0], whole)
                self._assert(f"(ite (= {divisor} 0.0) (= {name} 0.0) (= (* {name} {divisor}) 1.0))")
                return name
            case "sum":
                return self._write_sum(node)
            case "product":
                return f"(* {' '.join(self._as(child, whole) for child in children)})"
            case "le":
                return f"(<= {self._text[children[0]]} {_number(0, children[0].integer)})"
            case "not":
                return f"(not {self._text[children[0]]})"
            case "ite":
                text = f"(ite {self._text[children[0]]} {self._as(children[1], whole)} {self._as(children[2], whole)})"
                return self._name(node, text)
        return self._write_conjunction(node)

    def _declare_symbol(self, node: Node, name: str) -> str:
        self.symbols[name] = node
        return self._declare(node, name)

    def _write_sum(self, node: Term) -> str:
        parts = []
        for atom, weight in node.parts:
            text = self._as(atom, node.integer)
            parts.append(text if weight == 1 else f"(* {_number(weight, node.integer)} {text})")
        if node.constant or not parts:
            parts.append(_number(node.constant, node.integer))
        return parts[0] if len(parts) == 1 else f"(+ {' '.join(parts)})"

    def _write_real_floor(self, node: Node) -> str:
        name, inside = f"t.{len(self._lines)}", self._as(node.children[0], node.integer)
        self._lines.append(f"(declare-const {name} Int)")
        self._assert(f"(and (<= (to_real {name}) {inside}) (< {inside} (+ (to_real {name}) 1.0)))")
        # These hold for any integers. Without them the solver may search along the line for ever.
        for other in self._real_floors[-_MOST_COMPARED:]:
            gap = f"(- {name} {other})"
            self._assert(f"(or (<= {gap} (- 2)) (= {gap} (- 1)) (= {gap} 0) (= {gap} 1) (>= {gap} 2))")
        self._real_floors.append(name)
        return f"(to_real {name})"

    def _write_conjunction(self, node: Formula) -> str:
        if not node.children:
            return "true"
        text = f"(and {' '.join(self._text[child] for child in node.children)})"
        # A negation is written inline, so what it negates may be shared through it.
        shared = self._uses[node] > 1 or self._uses[~node] > 1 or (self._uses[node] and len(text) > 2000)
        return self._name(node, text) if shared else text

    def _name(self, node: Node, text: str) -> str:
        """Declare a variable that equals the text, and return its name."""
        name = self._declare(node)
        self._assert(f"(= {name} {text})")
        return name

    def _write_maximum(self, node: Node) -> str:
        """Write a maximum as a variable with linear bounds, which help the solver far more than nested if-then-else."""
        name, options = self._declare(node), [self._as(child, node.integer) for child in node.children]
        for option in options:
            self._assert(f"(>= {name} {option})")
        if self._direction[node] & _UP:  # otherwise a value that is too large can only hurt: lemma "Maxima"
            self._assert(f"(or {' '.join(f'(<= {name} {option})' for option in options)})")
        return name


def _sort(node: Node) -> str:
    if isinstance(node, Formula):
        return "Bool"
    return "Int" if node.integer else "Real"


def _number(value: Rational, whole: bool) -> str:
    size = -value if value < 0 else value
    text = str(size) if whole else f"{size.numerator}.0"
    if size.denominator != 1:  # where a logic has integers too, a bare numeral is one
        text = f"(/ {text} {size.denominator}.0)"
    return f"(- {text})" if value < 0 else text


def _directions(nodes: list[Node], roots: Sequence[Node], conditions: Sequence[Node]) -> dict[Node, int]:
    """Return the direction in which each node can help to make the roots true. `conditions` count both ways."""
    direction = dict.fromkeys(nodes, 0) | dict.fromkeys(roots, _UP) | dict.fromkeys(conditions, _BOTH)
    for node in reversed(nodes):
        same = direction[node]
        for index, child in enumerate(node.children):
            if node.op in ("not", "le") or (node.op == "sum" and node.data[index + 1] < 0):
                direction[child] |= _OPPOSITE[same]
            elif node.op in ("sum", "and", "max") or (node.op == "ite" and index > 0):
                direction[child] |= same
            else:
                direction[child] = _BOTH
    return direction


def _sequence_order(reads: Sequence[Node]) -> list[tuple[Formula, Node, Node]]:
    """Return the facts that make each sorted sequence ascend on the entries that are read.

    A fact is a condition, a lower entry and a higher entry. See lemma "Only the ranks that are read".
    """
    sequences: dict[str, dict[Term, list[Node]]] = {}
    for entry in reads:
        rank = entry.children[0]
        sequences.setdefault(entry.data, {}).setdefault(rank - rank.constant, []).append(entry)
    order = []
    for families in sequences.values():
        # Ranks that differ by a constant have a fixed order; any others depend on the integers.
        for family in families.values():
            family.sort(key=lambda entry: entry.children[0].constant)
            order += [(terms.TRUE, low, high) for low, high in pairwise(family)]
        for one, other in combinations(families.values(), 2):
            for a in one:
                for b in other:
                    order += [(a.children[0] <= b.children[0], a, b), (b.children[0] <= a.children[0], b, a)]
    return order
