"""Sending SMT-LIB text to z3, and reading its answers and models back exactly."""

import re
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager, suppress
from fractions import Fraction

import z3

from ..model import clock
from ..model.errors import OutOfTime, Undecided
from ..model.finding import Query
from ..symbolic.terms import Formula, Rational
from ..symbolic.valuation import SortedSequence, Valuation
from .evidence import keeps_evidence, record
from .smtlib import Script

Session = Callable[[str], str]  # sends commands to one z3 context, and returns z3's output

# One "(name value)" pair in the answer to get-value. The name of every symbol has a dot in it.
_VALUE = re.compile(r"\((\w+\.\S+)\s+(.*?)\)(?=\s*\(\w+\.\S+\s|\)\Z)", re.DOTALL)
_sessions: dict[str, Session] = {}


def start_session(use: str) -> None:
    """Start the context for this use, unless it is running. No solving starts, and so no thread does."""
    if use not in _sessions:
        _session(use)("(push 1)(pop 1)")


def _session(use: str) -> Session:
    """Return the long-lived context for this use. Starting a solver takes longer than most queries do."""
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


def timeout_command(seconds: float = 1e6) -> str:
    """Return the command that stops z3 after these seconds or at the deadline, whichever comes first."""
    clock.check()
    return f"(set-option :timeout {int(min(clock.remaining(), seconds) * 1000 + 1)})"


@contextmanager
def loaded(script: Script, effort: int | None = None, use: str = "solving", seconds: float = 1e6) -> Iterator[Session]:
    """Give a session that holds the script's assertions, and take them out again after the block."""
    timeout, session = timeout_command(seconds), _session(use)
    try:
        session(f"(push 1)\n{script.body}\n{timeout}(set-option :rlimit {effort or 0})")
        yield session
    except z3.Z3Exception as error:
        clock.check()
        raise Undecided(f"z3 stopped with {error}") from None
    finally:
        if _sessions.get(use) is session:
            with suppress(z3.Z3Exception):
                session("(set-option :rlimit 0)(pop 1)")


def find_point(
    purpose: str,
    script: Script,
    session: Session,
    formulas: Sequence[Formula],
    check: str = "(check-sat)",
    record_sat: bool = True,
) -> Valuation | None:
    """Return a model of the loaded script, checked against the formulas in exact arithmetic.

    The result is None only if z3 answers "unsat". If it gives up, this raises `Undecided` or `OutOfTime`.
    """
    status = _status(purpose, session, check)
    if keeps_evidence() and (record_sat or status == "unsat"):
        record([Query(purpose, script.document(status), status)])
    if status == "unsat":
        return None
    point = _model(script, session)
    if not all(map(point.holds, formulas)):
        raise Undecided("z3 gave a model that does not check in exact arithmetic")
    return point


def _status(purpose: str, session: Session, check: str) -> str:
    """Return "sat" or "unsat", and raise on any other answer."""
    try:
        status = session(check)
    except z3.Z3Exception:  # how some parts of z3 report a limit
        status = "unknown"
    if status in ("sat", "unsat"):
        return status
    if clock.remaining() < 0.01:
        raise OutOfTime(f"time ran out in the solver, on the question whether {purpose}")
    raise Undecided(f"z3 gave up on the question whether {purpose}")


def _read_value(text: str) -> Rational:
    """Read a value as z3 prints it, such as `true`, `3.0` or `(- (/ 1.0 2.0))`."""
    if text in ("true", "false"):
        return text == "true"
    top, *bottom = (Fraction(digits) for digits in re.findall(r"\d+(?:\.\d+)?", text))
    size: Rational = top / bottom[0] if bottom else top
    if size.denominator == 1:
        size = size.numerator
    return -size if "-" in text else size


def _model(script: Script, session: Session) -> Valuation:
    """Read the values of the script's variables and sequence entries."""
    ask = f"(get-value ({' '.join(script.symbols)}))"
    answer = session(ask) if script.symbols else ""
    if "root-obj" in answer:  # an irrational number; a decimal near it may do, and is checked
        answer = session(f"(set-option :pp.decimal true){ask}(set-option :pp.decimal false)")
    values = {name: _read_value(text) for name, text in _VALUE.findall(answer)}
    symbols = [(node, values[name]) for name, node in script.symbols.items()]
    variables = {node.data: value for node, value in symbols if node.op != "read"}
    for_ranks = Valuation(variables)
    known_entries: dict[str, dict[int, Rational]] = {}
    for node, value in symbols:
        if node.op == "read":
            known_entries.setdefault(node.data, {})[for_ranks.whole(node.children[0])] = value
    return Valuation(variables, {name: SortedSequence.through(entries) for name, entries in known_entries.items()})
