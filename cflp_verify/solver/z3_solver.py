"""Deciding formulas with z3."""

import re
from collections.abc import Callable, Generator, Iterator, Mapping, Sequence
from contextlib import contextmanager, suppress
from fractions import Fraction

import z3

from ..model import clock
from ..model.errors import OutOfTime, Undecided
from ..model.finding import Query
from ..symbolic.terms import FALSE, Formula, Rational, Term
from ..symbolic.valuation import SortedSequence, Valuation
from .smtlib import Script

Session = Callable[[str], str]
_VALUE = re.compile(r"\((\w+\.\S+)\s+(.*?)\)(?=\s*\(\w+\.\S+\s|\)\Z)", re.DOTALL)
_sessions: dict[str, Session] = {}
_recorders: list[list[Query] | None] = []


@contextmanager
def recording(queries: list[Query] | None) -> Iterator[None]:
    """Collect the queries behind a verdict. With None, they are side work and no part of it."""
    _recorders.append(queries)
    try:
        yield
    finally:
        _recorders.pop()


def keeps_evidence() -> bool:
    """Whether the outermost caller records, even if side work has paused that."""
    return bool(_recorders) and _recorders[0] is not None


def record(queries: Sequence[Query]) -> None:
    if _recorders and _recorders[-1] is not None:
        _recorders[-1].extend(queries)


def solve(purpose: str, formulas: Sequence[Formula], effort: int | None = None) -> Valuation | None:
    """A point that meets every formula, or None if there is none.

    `effort` bounds the work in z3's own units, which unlike seconds repeat from run to run; beyond it, or wherever z3
    gives up, this raises `Undecided`.
    """
    if any(formula is FALSE for formula in formulas):
        return None
    script = Script(formulas)
    if script.nonlinear_in_reals:
        from .nonlinear import solve_nonlinear  # sympy is slow to import

        return solve_nonlinear(purpose, formulas)
    with _loaded(script, effort) as session:
        return _checked(_model(script, session), formulas) if _satisfiable(purpose, script, session) else None


def solutions(purpose: str, formulas: Sequence[Formula], excluded: list[Formula]) -> Generator[Valuation, None, None]:
    """Points that meet linear formulas, until none is left. Before the next, the caller adds to `excluded`."""
    script, done = Script(formulas), 0
    with _loaded(script, use="enumerating") as session:
        while True:
            for formula in excluded[done:]:
                session(script.extend(~formula))
            done = len(excluded)
            session(f"(set-option :timeout {_milliseconds()})")
            if not _satisfiable(purpose, script, session, keep_sat=False):
                return
            yield _checked(_model(script, session), formulas)


def _milliseconds(seconds: float = 1e6) -> int:
    clock.check()
    return int(min(clock.remaining(), seconds) * 1000 + 1)


def solve_polynomial(purpose: str, formulas: Sequence[Formula], seconds: float) -> Valuation | None:
    """z3 alone on a nonlinear query. It heeds no limit on effort there, so it gets one on time."""
    script = Script(formulas)
    check = "(check-sat-using qfnra-nlsat)" if script.logic == "QF_NRA" else "(check-sat)"
    with _loaded(script, use="polynomials", seconds=seconds) as session:
        return _checked(_model(script, session), formulas) if _satisfiable(purpose, script, session, check) else None


def solve_or_explain(purpose: str, formulas: Sequence[Formula], named: Mapping[str, Formula]) -> Valuation | list[str]:
    """A point that meets everything, or else the names of some formulas that already contradict the unnamed ones."""
    labels = {f"fact{index}": name for index, name in enumerate(named)}
    script = Script(formulas, {label: named[name] for label, name in labels.items()})
    with _loaded(script, use="cores") as session:
        if _satisfiable(purpose, script, session):
            return _checked(_model(script, session), [*formulas, *named.values()])
        core = re.findall(r"\w+", session("(get-unsat-core)"))
    return [name for label, name in labels.items() if label in core]


def suggest_maximum(formulas: Sequence[Formula], objective: Term) -> Valuation | None:
    """A point of a closed polyhedron at which `objective` is probably largest. The point is checked; that is not."""
    script = Script(formulas, objective=objective)
    with recording(None), suppress(Undecided), _loaded(script, use="optimising") as session:
        if _satisfiable("the best point of a cell", script, session):
            return _checked(_model(script, session), formulas)
    return None


def warm_up() -> None:
    """Start the contexts once, in a process that is about to fork workers. No solving, and so no thread, starts."""
    for use in ("solving", "cores", "optimising"):
        if use not in _sessions:
            _session(use)("(push 1)(pop 1)")


def _session(use: str) -> Session:
    """One long-lived context for each use: starting a solver takes longer than most queries do."""
    if use not in _sessions:
        context = z3.Context()

        def send(commands: str) -> str:
            try:
                return str(z3.Z3_eval_smtlib2_string(context.ref(), commands)).strip()
            except z3.Z3Exception:
                _sessions.pop(use, None)  # some versions repeat an error in every later answer
                raise

        send(f"(set-option :produce-unsat-cores {str(use == 'cores').lower()})")
        _sessions[use] = send
    return _sessions[use]


@contextmanager
def _loaded(script: Script, effort: int | None = None, use: str = "solving", seconds: float = 1e6) -> Iterator[Session]:
    milliseconds, session = _milliseconds(seconds), _session(use)
    try:
        session(f"(push 1)\n{script.body}\n(set-option :timeout {milliseconds})(set-option :rlimit {effort or 0})")
        yield session
    except z3.Z3Exception as error:
        clock.check()
        raise Undecided(f"z3 stopped with {error}") from None
    finally:
        if _sessions.get(use) is session:
            with suppress(z3.Z3Exception):
                session("(set-option :rlimit 0)(pop 1)")


def _satisfiable(
    purpose: str, script: Script, session: Session, check: str = "(check-sat)", keep_sat: bool = True
) -> bool:
    try:
        status = session(check)
    except z3.Z3Exception:  # how some parts of z3 report a limit
        status = "unknown"
    if status not in ("sat", "unsat"):
        if clock.remaining() < 0.01:
            raise OutOfTime(f"time ran out in the solver, on the question whether {purpose}")
        raise Undecided(f"z3 gave up on the question whether {purpose}")
    if keeps_evidence() and (keep_sat or status == "unsat"):
        record([Query(purpose, script.document(status), status)])
    return status == "sat"


def _checked(point: Valuation, formulas: Sequence[Formula]) -> Valuation:
    if not all(map(point.holds, formulas)):
        raise Undecided("z3 gave a model that does not check in exact arithmetic")
    return point


def _read_value(text: str) -> Rational:
    if text in ("true", "false"):
        return text == "true"
    top, *bottom = (Fraction(digits) for digits in re.findall(r"\d+(?:\.\d+)?", text))
    size: Rational = top / bottom[0] if bottom else top
    size = size.numerator if size.denominator == 1 else size
    return -size if "-" in text else size


def _model(script: Script, session: Session) -> Valuation:
    ask = f"(get-value ({' '.join(script.symbols)}))"
    answer = session(ask) if script.symbols else ""
    if "root-obj" in answer:  # an irrational number; a decimal near it may do, and is checked
        answer = session(f"(set-option :pp.decimal true){ask}(set-option :pp.decimal false)")
    values = {name: _read_value(text) for name, text in _VALUE.findall(answer)}
    symbols = [(node, values[name]) for name, node in script.symbols.items()]
    variables = {node.data: value for node, value in symbols if node.op != "read"}
    integers = Valuation(variables)
    points: dict[str, dict[int, Rational]] = {}
    for node, value in symbols:
        if node.op == "read":
            points.setdefault(node.data, {})[integers.whole(node.children[0])] = value
    return Valuation(variables, {sequence: SortedSequence.through(entries) for sequence, entries in points.items()})
