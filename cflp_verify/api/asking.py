"""Turns the arguments of a command about mechanisms into requests, and runs them."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import Any

from ..model.errors import InputError
from ..questions.game_spec import read_game_spec, read_objective
from ..questions.question import Question
from ..questions.requests import numeric_params, requests_for
from ..questions.sources import FunctionSource, source_of
from ..sizes.sweep import FIELDS, Sweep, read_sweep
from .evidence import read_evidence
from .keywords import Function, SharedKeywords
from .results import Results
from .running import read_options, run_requests


def as_list(given: Any) -> list[Any]:
    """Return an argument that may be one value or several as a list."""
    return list(given) if isinstance(given, list | tuple) else [given]


def objective_of(shared: SharedKeywords) -> FunctionSource | None:
    """Return the objective that `objective` or `cost` names, or None if neither is given."""
    return read_objective(shared["objective"], shared["cost"])


def sweep_of(shared: SharedKeywords) -> Sweep:
    """Return the settings that the keywords describe, either as one `setting` or by its parts."""
    setting = shared["setting"]
    parts = {name: shared[name] for name in FIELDS if shared[name] is not None}
    if setting is not None and parts:
        raise InputError(f"give either a setting or its parts ({', '.join(parts)}), not both")
    return read_sweep(parts if setting is None else setting, known=numeric_params(shared["params"] or {}))


def ask(
    functions: Function | Sequence[Function],
    questions: Sequence[Question],
    shared: SharedKeywords,
    *,
    direct: bool = False,
    axioms: Sequence[FunctionSource] = (),
    reports_as: str = "",
) -> Results:
    """Answer each question about each of the functions (mechanisms or adversaries), in each setting."""
    options = read_options(shared)
    settings = sweep_of(shared).settings
    params = shared["params"] or {}
    game_spec = replace(read_game_spec(shared, params), axioms=tuple(axioms))
    if not questions:
        raise InputError("there is nothing to check")
    sources = _sources(as_list(functions), questions[0], params, reports_as)
    setting = shared["setting"]
    where = setting.get("where") if isinstance(setting, Mapping) else shared["where"]
    requests = requests_for(sources, settings, questions, direct, game_spec, where)
    if not requests:
        raise InputError("there is nothing to check")
    return run_requests(requests, options, read_evidence(shared))


def _sources(
    functions: Sequence[Function], question: Question, params: Mapping[str, Any], reports_as: str
) -> list[FunctionSource]:
    """Return the sources of the functions, each once. With no function, the question may supply its own."""
    if not functions:
        default = question.default_source(params)
        return [default] if default else []
    sources = [replace(source_of(each, params, None, question.built_ins), reports_as=reports_as) for each in functions]
    return list({source.key: source for source in sources}.values())
