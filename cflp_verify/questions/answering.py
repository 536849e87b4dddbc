"""Answers requests inside a worker: it hands each question to its prover, and turns failures into findings."""

from collections import deque
from collections.abc import Iterator, Sequence
from dataclasses import replace
from functools import partial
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
from ..solver.evidence import recording
from ..symbolic.paths import Untraceable
from ..tracing.function import MechanismFunction
from ..tracing.input_trials import may_take_points, takes_points_in_the_plane
from .input_types import for_all_input_types, judge_given_witness, with_remarks, with_settled_input_types
from .listings import with_listings
from .loaded_functions import LoadedFunctions
from .question import Question
from .requests import Request
from .worker_context import Answerable, WorkerContext

# The time that is kept back from a proof, to test the advice that an `unknown` gives.
_ADVICE_SHARE, _ADVICE_MOST_SECONDS = 0.15, 4.0
_REMEMBERED = 20  # how many earlier questions of a scope are searched for a repeat


def answer_all(
    requests: Sequence[Request], timeout: float, keep_queries: bool, stop_early: bool = False
) -> Iterator[Finding | None]:
    """Yield a finding for each request. They must share their sources, and those in one scope also share the trace.

    With `stop_early`, a request is skipped, as None, where an earlier finding has ended the check of its scope.
    """
    functions = LoadedFunctions(requests[0])
    for _, group in groupby(requests, key=Request.scope_key):
        same_scope = list(group)
        context = WorkerContext(same_scope[0], functions)
        answered: deque[tuple[Question, Finding]] = deque(maxlen=_REMEMBERED)
        ended = False
        for request in same_scope:
            if ended:
                yield None
                continue
            finding = next((earlier for question, earlier in answered if question == request.question), None)
            if finding is None:
                context.start(request)
                finding = _answer_with_evidence(context, timeout, keep_queries)
                ended = stop_early and request.question.ends_the_check(finding)
                answered.append((request.question, finding))
            yield finding


def _answer_with_evidence(context: WorkerContext, timeout: float, keep_queries: bool) -> Finding:
    """Answer the current request, and attach its queries, its printed functions and the hashes of their sources."""
    queries: list[Query] = []
    with clock.deadline(timeout), recording(queries if keep_queries else None):
        finding = _answer_or_explain(context, timeout)
    finding = context.request.question.completed(finding, context.printed_rules)
    return replace(
        with_listings(context, finding),
        details=finding.details | context.functions.hashes,
        takes=dict(context.functions.takes),
        queries=tuple(dict.fromkeys(queries)),
    )


def _answer_or_explain(context: WorkerContext, timeout: float) -> Finding:
    """Answer the current request. Each expected failure becomes an `error` or an `unknown`, with its cause."""
    try:
        with clock.all_but(_ADVICE_SHARE, _ADVICE_MOST_SECONDS):
            finding = _answer_for_input_types(context)
        return _with_advice(context, finding)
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
        return _with_advice(context, Finding(Verdict.UNKNOWN, f"{stop} (the time-out is {timeout:g} s)"))
    except (Undecided, Untraceable) as obstacle:
        return Finding(Verdict.UNKNOWN, str(obstacle))
    except (MemoryError, RecursionError) as error:
        return Finding(Verdict.UNKNOWN, f"the question is too large ({type(error).__name__})")


def _with_advice(context: WorkerContext, finding: Finding) -> Finding:
    """Add to an `unknown` the advice to declare sorted reports, where that would help."""
    if finding.verdict is not Verdict.UNKNOWN or not context.request.question.suggests_sorting:
        return finding
    if isinstance(context.scope, EveryMFamily):
        return finding
    advice = sorting_advice(context.problem)
    return replace(finding, reason=f"{finding.reason}. {advice}") if advice else finding


def _answer_for_input_types(context: WorkerContext) -> Finding:
    """Answer the current request for each input type that it must cover."""
    question = context.request.question
    decide = partial(_call_prover, context)
    if context.request.source is None or not question.covers_input_types:
        return with_settled_input_types(decide)
    functions = [context.functions.first]
    if question.other:
        functions.append(context.functions.other)
    if question.profile:
        return judge_given_witness(functions[0], decide)
    finding = for_all_input_types(functions, decide, partial(_always_fails, context))
    return _with_limits_of_proof(context, finding)


def _always_fails(context: WorkerContext, function: MechanismFunction) -> bool:
    """Return whether the trace shows that the function fails on every profile, given its current input types."""
    if isinstance(context.scope, Statement | EveryMFamily):
        return False
    try:
        return all(leaf.failure for leaf in context.problem_of(function).traced().leaves)
    except (Untraceable, Undecided):
        return False


def _with_limits_of_proof(context: WorkerContext, finding: Finding) -> Finding:
    """Add a remark to a proof wherever the code accepts more inputs than the proof covers."""
    about_a_mechanism = context.request.question.function_role == "mechanism"
    if not finding.is_proved or not about_a_mechanism or isinstance(context.scope, Statement):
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
    return with_remarks(finding, *remarks)


def _call_prover(context: WorkerContext) -> Finding:
    """Answer the current request once, for the functions' current input types."""
    try:
        return _answer_or_judge_refusal(context)
    except NotFeasible as failure:
        return failure.finding


def _answer_or_judge_refusal(context: WorkerContext) -> Finding:
    """Call the question's prover. If a function refuses the setting, check that it does so on every profile."""
    question, scope, functions = context.request.question, context.scope, context.functions
    assert isinstance(question, Answerable)
    try:
        return question.answer(context)
    except UnsupportedSetting as refusal:
        by_adversary = question.function_role == "adversary" and refusal.by == functions.first.name
        has_symbolic_sizes = bool(getattr(scope, "names", ()))
        if has_symbolic_sizes and (by_adversary or not isinstance(scope, Family)):
            # Only some sizes were tried, so this must not count as a refusal of them all, which a claim may expect.
            raise InputError(str(refusal)) from None
        if isinstance(scope, Statement) or by_adversary:
            raise
        refusing = functions.first if refusal.by == functions.first.name else functions.other
        return judge_refusal(context.problem_of(refusing), refusal)
