"""The names under which a program reads the reports."""

from collections.abc import Iterable

from . import terms
from .terms import Atom, Node, Term

REPORTS = "x"  # the sorted sequence of the reports
AGENT = "_agent"  # names that users choose for sizes start with a letter


def agent_report(agent: int) -> Term:
    return terms.real(f"{AGENT}{agent}")


def sorted_report(rank: terms.Operand) -> Term:
    return terms.read(REPORTS, rank)


def agents_named(roots: Iterable[Node]) -> set[Term]:
    """Return the reports that the roots read by agent, and not by rank."""
    variables = (node for node in terms.subterms(roots) if isinstance(node, Atom) and node.op == "var")
    return {terms.term(node) for node in variables if node.data.startswith(AGENT)}
