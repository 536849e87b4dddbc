"""Builds the problem of a function, for tests that write a certificate without asking for a verdict first."""

from collections import defaultdict
from dataclasses import replace

from cflp_verify.api.asking import objective_of, sweep_of
from cflp_verify.questions.game_spec import read_game_spec
from cflp_verify.questions.kinds.properties import HasProperty
from cflp_verify.questions.kinds.ratios import ApproximationRatio
from cflp_verify.questions.loaded_functions import LoadedFunctions
from cflp_verify.questions.requests import requests_for
from cflp_verify.questions.sources import BUILT_IN_MECHANISMS, source_of
from cflp_verify.questions.worker_context import WorkerContext
from cflp_verify.sizes.every_m import EveryMFamily


def context_for(function, built_ins=BUILT_IN_MECHANISMS, axiom=None, **keywords):
    """The keywords are those of `check` and `ratio`, for one setting or one family of settings."""
    shared = defaultdict(lambda: None, keywords)
    params, objective = keywords.get("params", {}), objective_of(shared)
    question = ApproximationRatio.of(objective, False, None, None) if objective else HasProperty("feasible")
    source, game = source_of(function, params, None, built_ins), read_game_spec(shared, params)
    game = replace(game, axioms=(source_of(axiom),)) if axiom else game
    (request,) = requests_for([source], sweep_of(shared).settings, [question], False, game, shared["where"])
    return WorkerContext(request, LoadedFunctions(request))


def problem_for(function, built_ins=BUILT_IN_MECHANISMS, **keywords):
    context = context_for(function, built_ins, **keywords)
    if isinstance(context.scope, EveryMFamily):
        return context.every_m_problem
    return context.problem_of(context.functions.first)
