"""Writes the Lean term that proves a piecewise-linear goal, from the steps of its certificate that are needed."""

from collections.abc import Iterable, Mapping, Sequence

from ..errors import NoCertificate
from ..expressions import Expr, make, name
from .nogoods import PIECEWISE, FarkasSum, Given, Nogoods, NogoodStep, Propagation
from .ranks import SizeFacts
from .rows import constructor, is_inequality, slack
from .search import CertificateSearch
from .simplex import bits
from .sizes import CONNECTIVES, is_about_sizes

_LITERALS, _STEPS = 4096, 65536  # the checker's digits for a literal and for the index of a step
_MOST_WORK = 60_000  # links and addends, of which the kernel checks a few thousand in a second
_WORK_OF_GIVEN = 30  # a nogood with a proof of its own takes Lean as long as this many of them


def linear_term(
    goal: Expr, facts: Sequence[tuple[Expr, str]], ascending: Mapping[str, str], hypotheses: Sequence[Expr]
) -> str:
    """Return the term that `Proof.linear` describes."""
    nogoods = Nogoods(goal)
    for proposition, proof in facts:
        nogoods.assume(proposition, f"({proof} : {proposition})")
    sizes = SizeFacts(nogoods, ascending, list(filter(is_about_sizes, hypotheses)))
    search = CertificateSearch(nogoods)
    last = search.refutation(lambda true: sizes.rule_out(true, search.value))
    steps = _needed(last)
    if not any(isinstance(step, Given) for step in steps):
        steps.insert(0, nogoods.given[0])  # a goal such as x ≤ x needs none, but a table cannot be empty
    return _Writer(nogoods, steps).term()


def _premises(step: NogoodStep) -> list[NogoodStep]:
    return [*(link for link, _ in step.links), step.end] if isinstance(step, Propagation) else []


def _needed(last: NogoodStep) -> list[NogoodStep]:
    """Return the steps that the last one rests on, each after its premises."""
    found: dict[NogoodStep, None] = {}
    stack = [last]
    while stack:
        if missing := [each for each in _premises(stack[-1]) if each not in found]:
            stack += missing
        else:
            found[stack.pop()] = None
    return list(found)


def _table(entries: Sequence[str], start: int = 0) -> str:
    if len(entries) == 1:
        return f"(.one {entries[0]})"
    half = len(entries) // 2
    return f"(.two {_raw(start + half)} {_table(entries[:half], start)} {_table(entries[half:], start + half)})"


def _each(proofs: Sequence[str]) -> str:
    """Return the proof of `Table.Each`."""
    half = len(proofs) // 2
    return f"⟨{_each(proofs[:half])}, {_each(proofs[half:])}⟩" if half else f"({proofs[0]})"


def _raw(value: int) -> str:
    """Return a numeral for which Lean need not look for an instance."""
    return f"(nat_lit {value if value < _STEPS else hex(value)})"


def _packed(digits: Iterable[tuple[int, int]], end: int = 0) -> str:
    """Return the number that has these digits, each with its base and the lowest first."""
    for digit, base in reversed(list(digits)):
        end = end * base + digit
    return _raw(end)


class _Writer:
    """The numbering of what a certificate uses. A part that is not linear is named, so that it is written once."""

    def __init__(self, nogoods: Nogoods, steps: Sequence[NogoodStep]) -> None:
        self._steps = {step: index for index, step in enumerate(steps)}
        self._given = [step for step in steps if isinstance(step, Given)]
        used = 1
        for step in steps:
            used |= step.members
        self._numbers = {old: new for new, old in enumerate(dict.fromkeys(literal >> 1 for literal in bits(used)))}
        self._atoms = [nogoods.atoms[old] for old in self._numbers]
        sums = [step.weights for step in steps if isinstance(step, FarkasSum)]
        work = sum(map(len, sums)) + sum(len(_premises(step)) for step in steps)
        work += _WORK_OF_GIVEN * len(self._given)
        if work > _MOST_WORK or 2 * len(self._atoms) > _LITERALS or len(steps) > _STEPS:
            raise NoCertificate("a step of the proof has too many cases for Lean")
        sizes = (sum(by * (slack(nogoods.atoms[each >> 1]).size + 1) for each, by in one.items()) for one in sums)
        self._base = max(sizes, default=1) + 1
        self._given_index: dict[NogoodStep, int] = {step: index for index, step in enumerate(self._given)}
        self._unknowns: dict[Expr, int] = {}
        self._propositions: list[str] = []
        self._lets: list[str] = []
        self._short: dict[Expr, Expr] = {}
        self._names: dict[Expr, Expr] = {}

    def term(self) -> str:
        atoms = _table([self._atom(each) for each in self._atoms])
        given = _table([self._nogood(each) for each in self._given])
        steps = _table([self._step(each) for each in self._steps])
        certificate = f"{_raw(self._base)} {_raw(len(self._steps) - 1)} {steps} (by decide +kernel)"
        values = _table([self._shortened(each).argument for each in self._unknowns] or ["0"])
        propositions = _table(self._propositions or ["True"])
        proofs = _each([self._proof(each) for each in self._given])
        body = f"Checker.sound {atoms} {given} {values} {propositions} {proofs}"
        return f"(({''.join(self._lets)}{body}) {certificate} : {self._atoms[0]})"

    def _let(self, value: Expr) -> Expr:
        named = name(f"τ{len(self._lets)}", value.sort)
        self._lets.append(f"let {named} : {value.sort} := {value}; ")
        return named

    def _shortened(self, root: Expr) -> Expr:
        if root not in self._short:
            short = make(root.op, tuple(map(self._shortened, root.parts)), root.data, root.sort)
            self._short[root] = self._let(short) if root.op in PIECEWISE and root.sort == "Rat" else short
        return self._short[root]

    def _named(self, proposition: Expr) -> Expr:
        if proposition not in self._names:
            is_compound = proposition.op in CONNECTIVES
            parts = tuple(map(self._named if is_compound else self._shortened, proposition.parts))
            self._names[proposition] = self._let(make(proposition.op, parts, proposition.data, "Prop"))
        return self._names[proposition]

    def _atom(self, atom: Expr) -> str:
        if is_inequality(atom):
            return f"(.{'le' if atom.op == '≤' else 'lt'} {self._term(atom.parts[0])} {self._term(atom.parts[1])})"
        self._propositions.append(str(self._named(atom)))
        return f"(.prop {_raw(len(self._propositions) - 1)})"

    def _term(self, value: Expr) -> str:
        match kind := constructor(value):
            case "var":
                arguments = [_raw(self._unknowns.setdefault(value, len(self._unknowns)))]
            case "num":
                arguments = [value.argument]
            case "mul":
                arguments = [value.parts[0].argument, self._term(value.parts[1])]
            case "mulBy" | "div":
                arguments = [self._term(value.parts[0]), value.parts[1].argument]
            case _:
                arguments = [self._term(part) for part in value.parts]
        return f"(.{kind} {' '.join(arguments)})"

    def _literal(self, literal: int) -> int:
        return 2 * self._numbers[literal >> 1] + (literal & 1)

    def _nogood(self, given: Given) -> str:
        text = ".done"
        for literal in reversed(given.literals):
            text = f"(.{'no' if literal & 1 else 'yes'} {_raw(self._numbers[literal >> 1])} {text})"
        return text

    def _proof(self, given: Given) -> str:
        arguments = [self._shortened(each).argument for each in given.arguments]
        return given.proof.format(*arguments) if arguments else given.proof

    def _step(self, step: NogoodStep) -> str:
        members = _raw(sum(1 << self._literal(each) for each in bits(step.members)))
        if isinstance(step, FarkasSum):
            addends = [((self._literal(each), _LITERALS), (by, self._base)) for each, by in step.weights.items()]
            return f"(.sum {members} {_raw(len(addends))} {_packed(digit for each in addends for digit in each)})"
        if isinstance(step, Propagation):
            links = [((self._literal(each), _LITERALS), (self._steps[link], _STEPS)) for link, each in step.links]
            code = _packed((digit for each in links for digit in each), self._steps[step.end])
            return f"(.chain {members} {_raw(len(links))} {code})"
        return f"(.given {members} {_raw(self._given_index[step])})"
