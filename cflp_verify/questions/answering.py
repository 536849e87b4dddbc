"""Inside a worker: handing each question to its prover, and turning every failure into a finding."""

from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from dataclasses import replace
from itertools import groupby

from ..closed_forms.statements import Statement
from ..model import clock, limits
from ..model.errors import CallTooLong, InputError, LoadError, OutOfTime, Undecided, UnsupportedSetting
from ..model.evaluation import Infeasible
from ..model.finding import Finding, Query, Verdict
from ..model.setting import Setting
from ..provers.advice import sorting_advice
from ..provers.properties.verdicts import NotFeasible
from ..provers.refusals import judge_refusal
from ..sizes.every_m import EveryMFamily
from ..sizes.family import Family
from ..solver.z3_solver import recording
from ..symbolic.paths import Untraceable
from ..tracing.function import MechanismFunction
from ..tracing.input_types import REPORTS_AS
from ..tracing.trials import may_take_points, takes_points_in_the_plane
from .input_types import for_all_input_types, marked, with_settled_input_types
from .listings import with_listings
from .loaded_functions import LoadedFunctions
from .question import Question
from .requests import Request
from .worker_context import Answerable, WorkerContext

_KEPT_FOR_ADVICE = (0.15, 4.0)  # a share of the time, and the most seconds


def answer_all(
    requests: Sequence[Request], timeout: float, keep_queries: bool, stop_early: bool = False
) -> Iterator[Finding | None]:
    """The requests share their sources, which are loaded once. Those with one scope also share the trace.

    With `stop_early`, a request is passed over, as None, where an earlier result has ended the check of its scope.
    """
    functions = LoadedFunctions(requests[0])
    for _, same_scope in groupby(requests, key=Request.scope_key):
        context, ended, answered = None, False, list[tuple[Question, Finding]]()
        for request in same_scope:
            if ended:
                yield None
                continue
            if (
                known := next((each for question, each in answered[-20:] if question == request.question), None)
            ) is not None:
                yield known
                continue
            context = context or WorkerContext(request, functions)
            context.start(request)
            queries = list[Query]()
            with clock.deadline(timeout), recording(queries if keep_queries else None):
                finding = _answer(context, timeout)
            finding = with_listings(context, request.question.completed(finding, context.printed_rules))
            ended = stop_early and request.question.ends_the_check(finding)
            finding = replace(
                finding,
                details=finding.details | functions.hashes,
                takes=dict(functions.takes),
                queries=tuple(dict.fromkeys(queries)),
            )
            answered.append((request.question, finding))
            yield finding


def _answer(context: WorkerContext, timeout: float) -> Finding:
    try:
        with clock.all_but(*_KEPT_FOR_ADVICE):
            finding = _for_all_input_types(context)
        return _advised(context, finding)
    except NotFeasible as failure:
        return failure.finding
    except Infeasible as failure:
        return Finding(Verdict.ERROR, f"{context.functions.first.name} is not feasible: {failure}")
    except InputError as error:
        refused, unloadable = isinstance(error, UnsupportedSetting), isinstance(error, LoadError)
        return Finding(Verdict.ERROR, str(error), refused=refused, unloadable=unloadable)
    except CallTooLong as stop:
        return Finding(Verdict.UNKNOWN, f"{stop} (one call may take about {limits.CALL_SECONDS:g} s)")
    except OutOfTime as stop:
        return _advised(context, Finding(Verdict.UNKNOWN, f"{stop} (the time-out is {timeout:g} s)"))
    except (Undecided, Untraceable) as obstacle:
        return Finding(Verdict.UNKNOWN, str(obstacle))
    except (MemoryError, RecursionError) as error:
        return Finding(Verdict.UNKNOWN, f"the question is too large ({type(error).__name__})")


def _advised(context: WorkerContext, finding: Finding) -> Finding:
    if (
        finding.verdict is Verdict.UNKNOWN
        and context.request.question.suggests_sorting
        and not isinstance(context.scope, EveryMFamily)
        and (advice := sorting_advice(context.problem))
    ):
        return replace(finding, reason=f"{finding.reason}. {advice}")
    return finding


def _for_all_input_types(context: WorkerContext) -> Finding:
    question = context.request.question

    def decide() -> Finding:
        try:
            return _in_scope(context)
        except NotFeasible as failure:
            return failure.finding

    def always_fails(function: MechanismFunction) -> bool:
        with suppress(Untraceable, Undecided):
            if not isinstance(context.scope, Statement | EveryMFamily):
                return all(leaf.failure for leaf in context.traced(function).traced().leaves)
        return False

    if context.request.source is None or not question.covers_input_types:
        return with_settled_input_types(decide)
    functions = [context.functions.first, *([context.functions.other] if question.other else [])]
    if question.profile:
        return _given_witness(functions[0], decide)
    return _with_scope_noted(context, for_all_input_types(functions, decide, always_fails))


def _with_scope_noted(context: WorkerContext, finding: Finding) -> Finding:
    """Where the code could be taken to cover more than a proof does."""
    if (
        not finding.is_proved
        or isinstance(context.scope, Statement)
        or context.request.question.function_role != "mechanism"
    ):
        return finding
    remarks = [
        f"{each.name} tests types, and is covered for {each.input_types.number.__name__.lower()}s only."
        for each in context.functions.game.functions
        if each.observed.distinguishes_floats
    ]
    mechanism = context.functions.first
    if isinstance(context.scope, Setting) and mechanism.input_types.axes < 2 and may_take_points(mechanism):
        problem = context.problem
        with problem.at(next(problem.samples(None)).values).holding():
            if takes_points_in_the_plane(mechanism, problem.setting):
                remarks.append("The code also takes points in the plane, but this speaks only of points on a line.")
    return replace(finding, remarks=(*finding.remarks, *remarks))


def _given_witness(function: MechanismFunction, decide: Callable[[], Finding]) -> Finding:
    """It may be one only where the reports are floats, or an array."""
    try:
        return with_settled_input_types(decide)
    except InputError:
        if not (function.observed.distinguishes_floats or function.observed.distinguishes_arrays):
            raise
    way = (
        "array"
        if function.observed.distinguishes_arrays
        else "fraction"
        if function.input_types.number is float
        else "float"
    )
    with function.with_input_types(**REPORTS_AS[way], fixed=True):
        return marked(with_settled_input_types(decide), way)


def _in_scope(context: WorkerContext) -> Finding:
    question, scope, functions = context.request.question, context.scope, context.functions
    assert isinstance(question, Answerable)
    try:
        return question.answer(context)
    except UnsupportedSetting as refusal:
        by_adversary = question.function_role == "adversary" and refusal.by == functions.first.name
        # Only some of its sizes were tried.
        if getattr(scope, "names", ()) and (by_adversary or not isinstance(scope, Family)):
            raise InputError(str(refusal)) from None
        if isinstance(scope, Statement) or by_adversary:
            raise
        return judge_refusal(
            context.traced(functions.first if refusal.by == functions.first.name else functions.other), refusal
        )
