"""The command `check`, which proves or refutes properties and axioms."""

from __future__ import annotations

from argparse import ArgumentParser
from collections.abc import Sequence

from ..api.asking import as_list, ask, objective_of
from ..api.keywords import (
    Capacities,
    Every,
    File,
    Function,
    Params,
    Points,
    Progress,
    SettingLike,
    Size,
    command,
    shared_keywords,
)
from ..api.results import Results
from ..questions.kinds.properties import DEFAULT_PROPERTIES, PROPERTIES, HasProperty, read_properties
from .flags import add_certificates, add_mechanisms, add_setting_and_game


def add_flags(parser: ArgumentParser) -> None:
    add_mechanisms(parser)
    others = ", ".join(name for name in PROPERTIES if name not in DEFAULT_PROPERTIES)
    names = f"{', '.join(DEFAULT_PROPERTIES)} (the default three), {others}, or an axiom as FILE.py:FUNCTION"
    parser.add_argument("-p", "--property", dest="properties", metavar="PROPERTY", action="append", help=names)
    add_setting_and_game(parser)
    add_certificates(parser)


@command
def check(
    mechanisms: Function | Sequence[Function],
    setting: SettingLike | None = None,
    properties: Function | Sequence[Function] | None = None,
    *,
    direct: bool = False,
    n: Size | None = None,
    m: Size | None = None,
    k: Size | None = None,
    capacities: Capacities | None = None,
    domain: Points | None = None,
    sites: Points | None = None,
    where: str | None = None,
    preference: Function | None = None,
    objective: Function | None = None,
    cost: Function | None = None,
    additive: bool = False,
    params: Params | None = None,
    every: Every | None = None,
    given: Function | None = None,
    timeout: float | None = None,
    jobs: int | None = None,
    memory: int | None = None,
    scheduler: str | None = None,
    recheck: bool = False,
    keep_queries: bool = False,
    progress: Progress | None = None,
    certify: bool = False,
    export_lean: File | None = None,
    latex: File | None = None,
) -> Results:
    """Prove or refute that mechanisms have properties, such as being truthful (strategyproof).

    Args:
        mechanisms: A function, a built-in name, a reference such as `"mine.py:f"`, or a list of these.
        properties: The name of a built-in property, a function marked with `@axiom`, or a list of these; by default
            feasible, truthful and anonymous.
        direct: Whether to use no reduction, and give the solver a variable for every agent.

    Returns:
        A result for each mechanism, setting and property. A `refuted` one has a counterexample in `witness`.

    Example:
        >>> from cflp_verify import check
        >>> check("median", n=3, properties="truthful").verdict
        'proved'
        >>> def midpoint(x):
        ...     return (min(x) + max(x)) / 2
        >>> results = check(midpoint, n=2, properties="truthful")
        >>> results.verdict
        'refuted'
        >>> results.witness.profile == results.witness.reported
        False
    """
    shared = shared_keywords(locals())
    asked = read_properties(as_list(DEFAULT_PROPERTIES if properties is None else properties))
    # Feasibility goes first, because the other properties are skipped where it fails.
    names = sorted(asked, key=lambda name: name != "feasible")
    questions = [HasProperty(name, objective=objective_of(shared)) for name in names]
    axioms = [source for source in asked.values() if source]
    return ask(mechanisms, questions, shared, direct=direct, axioms=axioms)
