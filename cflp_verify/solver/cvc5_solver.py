"""Asking cvc5 for a second opinion on a query. It checks its own proofs and models."""

from typing import Any

import cvc5

_FOR_POLYNOMIALS = ("nl-ext-tplanes", "nl-ext-tplanes-interleave")


def read_strictly(text: str, seconds: float = 1.0) -> Any:
    """Return a cvc5 solver that holds the query. The status that the text expects is withheld from it."""
    solver = cvc5.Solver(cvc5.TermManager())
    for option in ("produce-proofs", "check-proofs", "produce-models", "check-models", *_FOR_POLYNOMIALS):
        solver.setOption(option, "true")
    solver.setOption("incremental", "false")
    solver.setOption("strict-parsing", "true")
    solver.setOption("tlimit-per", str(max(1, int(seconds * 1000))))
    parser = cvc5.InputParser(solver)
    commands = [line for line in text.splitlines() if not line.startswith(("(set-info", "(check-sat"))]
    parser.setStringInput(cvc5.InputLanguage.SMT_LIB_2_6, "\n".join(commands), "query")
    while not (command := parser.nextCommand()).isNull():
        if "(error" in (output := command.invoke(solver, parser.getSymbolManager())):
            raise RuntimeError(output)
    return solver


def second_opinion(text: str, seconds: float) -> str:
    """Return cvc5's answer to an SMT-LIB query: "sat", "unsat" or "unknown"."""
    answer = read_strictly(text, seconds).checkSat()
    if answer.isSat():
        return "sat"
    return "unsat" if answer.isUnsat() else "unknown"
