"""What the commands about mechanisms share: from their arguments to results."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace
from typing import Any

from ..model.errors import InputError
from ..questions.game_spec import GAME_KEYS, read_game_spec, read_objective
from ..questions.question import Question
from ..questions.requests import as_names, requests_for
from ..questions.sources import FunctionSource, source_of
from ..sizes.sweep import FIELDS, Sweep, read_sweep
from .results import Results
from .running import SettingLike, read_options, run_requests

Function = str | Callable[..., Any]
Params = Mapping[str, Any] | None


def several(given: Any) -> list[Any]:
    return list(given) if isinstance(given, list | tuple) else [given]


def objective_in(keywords: Mapping[str, Any], cost: Function | None = None) -> FunctionSource | None:
    return read_objective(keywords.get("objective"), keywords.get("cost", cost))


def sweep_of(setting: SettingLike, params: Params, keywords: Mapping[str, Any]) -> Sweep:
    read_options(keywords, also=(*FIELDS, *GAME_KEYS))
    sizes = {key: value for key, value in keywords.items() if key in FIELDS and value is not None}
    if setting is not None and sizes:
        raise InputError(f"give either a setting or its parts ({', '.join(sizes)}), not both")
    return read_sweep(sizes if setting is None else setting, known=as_names(params or {}))


def ask(
    mechanisms: Function | Sequence[Function],
    questions: Sequence[Question],
    setting: SettingLike,
    params: Params,
    keywords: Mapping[str, Any],
    direct: bool = False,
    axioms: Sequence[FunctionSource] = (),
    reports_as: str = "",
) -> Results:
    settings = sweep_of(setting, params, keywords).settings
    game_spec = replace(read_game_spec(keywords, params or {}), axioms=tuple(axioms))
    built_ins = {"built_ins": questions[0].built_ins} if questions else {}
    sources = [
        replace(source_of(each, params, None, **built_ins), reports_as=reports_as) for each in several(mechanisms)
    ]
    sources = sources or [each for question in questions if (each := question.default_source(params or {}))]
    where = setting.get("where") if isinstance(setting, Mapping) else keywords.get("where")
    requests = requests_for(
        {source.key: source for source in sources}.values(), settings, questions, direct, game_spec, where
    )
    if not requests:
        raise InputError("there is nothing to check")
    return run_requests(requests, read_options(keywords, also=(*FIELDS, *GAME_KEYS)), stop_early=True)
