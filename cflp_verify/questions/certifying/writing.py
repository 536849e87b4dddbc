"""Writes the Lean file of one finding, inside a worker. Every failure becomes a reason why there is none."""

from collections.abc import Callable
from contextlib import ExitStack
from dataclasses import replace

from ...lean.errors import NoCertificate
from ...model import clock
from ...model.errors import InputError, OutOfTime, Undecided, describe_surprise
from ...model.finding import Finding, Verdict
from ...model.setting import Setting
from ...symbolic.paths import Untraceable
from ...tracing.input_types import REPORTS_AS
from ..answering import answer_all
from ..input_types import covers_several_types, with_settled_input_types
from ..loaded_functions import LoadedFunctions
from ..requests import Request
from ..worker_context import WorkerContext
from .drafts import Draft
from .entry_points import certificate
from .small_sizes import narrowed, small_requests


def draft(request: Request, finding: Finding | None, timeout: float) -> Draft:
    """Return the file for a finding. With no finding, the request is decided first, and must be proved."""
    if finding is None:
        return _guarded(lambda: _decided_and_written(request), timeout)
    return _guarded(lambda: Draft(_written(request, finding)), timeout)


def draft_at_small_sizes(request: Request, index: int, timeout: float) -> Draft:
    """Return the file for one small part of a family of settings, throughout which the request is proved."""

    def first_that_works() -> Draft:
        found = Draft(reason="there are no further sizes")
        smaller = small_requests(request, index)
        for position, each in enumerate(smaller):
            seconds = clock.remaining() / (len(smaller) - position)
            found = replace(draft(each, None, seconds), scope=str(each.scope))
            if found.text or found.contradicts:
                break
        return found

    return _guarded(first_that_works, timeout)


def _guarded(write: Callable[[], Draft], timeout: float) -> Draft:
    try:
        with clock.deadline(timeout):
            return write()
    except (NoCertificate, InputError, Undecided, Untraceable) as obstacle:
        return Draft(reason=str(obstacle))
    except OutOfTime:
        return Draft(reason=f"time ran out while the file was being written (the time-out is {timeout:.3g} s)")
    except Exception as error:
        return Draft(reason=f"writing the file stopped on an {describe_surprise(error)}")


def _decided_and_written(request: Request) -> Draft:
    finding = next(answer_all([request], clock.remaining(), keep_queries=False))
    assert finding is not None
    if not finding.is_proved:
        reason = f"at {request.scope} it is {finding.verdict}" + (f": {finding.reason}" if finding.reason else "")
        return Draft(reason=reason, contradicts=finding.verdict is Verdict.REFUTED)
    if covers_several_types(finding):
        raise NoCertificate("the function tests the type of its reports, so it is several rules")
    return Draft(_written(request, finding))


def _written(request: Request, finding: Finding) -> str:
    """Return the file, for the finding's own setting and for the type of reports that it is about."""
    if isinstance(finding.setting, Setting) and finding.setting != request.scope:
        request = narrowed(request, finding.setting, finding.details.get("sizes", {}))
    context = WorkerContext(replace(request, direct=False), LoadedFunctions(request))
    functions = [context.functions.first]
    if request.question.other and request.question.function_role == "mechanism":
        functions.append(context.functions.other)
    with ExitStack() as stack:
        for function in functions if "reports_as" in finding.details else ():
            stack.enter_context(function.with_input_types(**REPORTS_AS[finding.details["reports_as"]], fixed=True))
        text = with_settled_input_types(lambda: certificate(context, finding))
    if any(finding.details.get(key, digest) != digest for key, digest in context.functions.hashes.items()):
        raise NoCertificate("the source of a function has changed since the verdict")
    return text
