"""Writing expressions in Python's syntax."""

from collections.abc import Mapping, Sequence

from .expressions import MIRRORED, PrintedExpression

WIDTH = 100
INDENT = "    "
_CHOICE, _OR, _AND, _COMPARISON, _SUM, _PRODUCT, _POWER, _ATOM = range(8)
_BINDING = {"if": _CHOICE, "over": _CHOICE, "or": _OR, "and": _AND, "compare": _COMPARISON, "sum": _SUM, "**": _POWER}
_BINDING |= {"*": _PRODUCT, "/": _PRODUCT, "//": _PRODUCT, "runs": _SUM}
_LISTED_ONE_BY_ONE = 8


def literal(text: str) -> str:
    """Return a Python string literal for the text, whatever characters it holds."""
    written = repr(text)
    return written if '"' in text else f'"{written[1:-1]}"'


class Writer:
    """A writer of expressions as Python text. An expression in `names` is written as its name."""

    def __init__(self, names: Mapping[PrintedExpression, str]) -> None:
        self._names = names

    def text(self, expression: PrintedExpression, binding: int = _CHOICE) -> str:
        """Return the expression's text, in brackets unless it binds at least as tightly as `binding`."""
        if expression in self._names:
            return self._names[expression]
        text = self.spelt_out(expression)
        return f"({text})" if _BINDING.get(expression.op, _ATOM) < binding else text

    def spelt_out(self, expression: PrintedExpression) -> str:
        parts, data, text = expression.parts, expression.data, self.text
        if brackets := _brackets(expression):
            return brackets[0] + ", ".join(map(text, parts)) + brackets[1]
        match expression.op:
            case "number":
                return str(data) if data.denominator == 1 else f"Fraction({data.numerator}, {data.denominator})"
            case "name" | "truth":
                return str(data)
            case "alias":
                return text(parts[0])
            case "sum" | "and" | "or":
                return " ".join(self._operands(expression))
            case "*" | "/" | "//":
                # The left of a product may be one, but (a // 2) * b reads better with its brackets.
                left = text(parts[0], _POWER if parts[0].op == "//" else _PRODUCT)
                regrouped = expression.op == parts[1].op == "*" and _only_multiplies(parts[1])
                return f"{left} {expression.op} {text(parts[1], _PRODUCT if regrouped else _POWER)}"
            case "**":
                return f"{text(parts[0], _ATOM)} ** {text(parts[1])}"
            case "over":
                return f"{text(parts[0], _PRODUCT)} / {text(parts[1], _POWER)} if {text(parts[1], _SUM)} != 0 else 0"
            case "compare":
                return f"{text(parts[0], _SUM)} {data} {text(parts[1], _SUM)}"
            case "if":
                return f"{text(parts[1], _OR)} if {text(parts[0], _OR)} else {text(parts[2])}"
        return self._of_lists(expression)

    def _of_lists(self, expression: PrintedExpression) -> str:
        parts, data = [self.text(part, _ATOM) for part in expression.parts], expression.data
        match expression.op:
            case "index":
                return f"{parts[0]}[{self.text(expression.parts[1])}]"
            case "slice":
                return f"{parts[0]}[{data[0] or ''}:{data[1]}]"
            case "star":
                return f"*{parts[0]}"
            case "order":
                return f"sorted(range({data}), key=lambda i: {parts[0]}[i])"
            case "rank":
                return f"{parts[0]}.index({parts[1]})"
            case "by_agent":
                return f"[{parts[0]}[{parts[1]}.index(i)] for i in range({data})]"
            case "each":
                return f"[({self.text(expression.parts[0])}, v) for v in {parts[1]}]"
        if sum(count for _, count in data) <= max(_LISTED_ONE_BY_ONE, 3 * len(data)):
            return str([value for value, count in data for _ in range(count)])
        return " + ".join(f"[{value}]" + (f" * {count}" if count > 1 else "") for value, count in data)

    def _operands(self, expression: PrintedExpression) -> list[str]:
        """Return the operands of a sum or a connective, each but the first with its operator before it."""
        if expression.op != "sum":
            write = self._chained if expression.op == "and" else self._tests
            first, *others = write(expression.parts)
            return [first, *(f"{expression.op} {each}" for each in others)]
        (sign, head), *rest = zip(expression.data, expression.parts, strict=True)
        under_a_minus = _PRODUCT if head.exact else _POWER  # -a // 2 would round the other way
        first = self.text(head, _PRODUCT) if sign > 0 else "-" + self.text(head, under_a_minus)
        return [first, *(f"{'+' if sign > 0 else '-'} {self.text(part, _PRODUCT)}" for sign, part in rest)]

    def _tests(self, tests: Sequence[PrintedExpression]) -> list[str]:
        return [self.text(test, _COMPARISON) for test in tests]

    def _chained(self, tests: Sequence[PrintedExpression]) -> list[str]:
        """Write the tests, joining neighbours that bound one value from both sides into low < value < high."""
        texts, pending = [], list(tests)
        while pending:
            if pending[1:] and not any(each in self._names for each in pending[:2]) and _enclose(*pending[:2]):
                low, high = sorted(pending[:2], key=lambda test: "<" in test.data)
                value, least, most = (self.text(each, _SUM) for each in (*low.parts, high.parts[1]))
                texts.append(f"{least} {MIRRORED[low.data]} {value} {high.data} {most}")
                del pending[:2]
            else:
                texts += self._tests([pending.pop(0)])
        return texts

    def lines(self, start: str, expression: PrintedExpression, end: str, indent: str) -> list[str]:
        """Write the expression between two pieces of text, on as many lines as it needs."""
        line = indent + start + self.text(expression) + end
        if len(line) <= WIDTH or expression in self._names:
            return [line]
        inside, parts = indent + INDENT, expression.parts
        if brackets := _brackets(expression):
            if len(parts) == 1 and _brackets(parts[0]):
                return self.lines(start + brackets[0], parts[0], brackets[1] + end, indent)
            texts = [self.text(part) + "," for part in parts]
            if max(map(len, texts)) <= WIDTH // 5:
                middle = _filled(texts, inside)
            else:
                middle = [each for part in parts for each in self.lines("", part, ",", inside)]
            return [indent + start + brackets[0], *middle, indent + brackets[1] + end]
        if expression.op in ("sum", "and", "or"):
            return [f"{indent}{start}(", *_filled(self._operands(expression), inside), f"{indent}){end}"]
        return [line]


def _brackets(expression: PrintedExpression) -> tuple[str, str] | None:
    if expression.op == "call":
        return f"{expression.data}(", ")"
    return {"list": ("[", "]"), "tuple": ("(", ")")}.get(expression.op)


def _only_multiplies(product: PrintedExpression) -> bool:
    return product.parts[0].op != "/" and (product.parts[0].op != "*" or _only_multiplies(product.parts[0]))


def _enclose(one: PrintedExpression, other: PrintedExpression) -> bool:
    """Return whether two comparisons bound the same value from both sides, and can be chained."""
    if not (one.op == other.op == "compare" and one.parts[0] is other.parts[0]):
        return False
    # The chain may evaluate the bounds in the other order.
    return {one.data[0], other.data[0]} == {"<", ">"} and not other.parts[1].partial


def _filled(pieces: Sequence[str], indent: str) -> list[str]:
    """Return the pieces on as few lines as the width allows."""
    lines = [indent + pieces[0]]
    for piece in pieces[1:]:
        if len(lines[-1]) + 1 + len(piece) > WIDTH:
            lines.append(indent + piece)
        else:
            lines[-1] += " " + piece
    return lines
