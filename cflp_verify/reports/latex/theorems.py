"""States proved results as theorems. A statement is worded from the question that was decided, never from `says`."""

from collections.abc import Sequence

from ...closed_forms.statements import Instance, Statement
from ...questions.kinds.equivalence import Equivalence
from ...questions.kinds.gaps import Gap
from ...questions.kinds.lower_bounds import LowerBound
from ...questions.kinds.properties import PROPERTIES, HasProperty
from ...questions.kinds.ratios import ApproximationRatio
from ...questions.params import write_param
from ...questions.question import Question
from ...questions.sources import FunctionSource
from ..result import ResultData
from ..summary import grouped
from .blocks import environment, paragraphs, part, table
from .escaping import code, text
from .mathematics import formula, scope

_MOST_LISTED_SETTINGS = 4
_TABULATED = "the value in the table below"
_PROPERTY_PHRASES = {
    "weak-gsp": "is weakly group strategyproof",
    "strong-gsp": "is strongly group strategyproof",
    "pareto": "is Pareto optimal",
    "ascending": "lists its facilities in ascending order",
    "serves-nearest": "serves each agent at a facility nearest its report",
}


def is_theorem(result: ResultData) -> bool:
    """Return whether a result is a proved statement, as opposed to a failure, a run or a printed rule."""
    if not (result.is_proved and result.request):
        return False
    kinds = (HasProperty, ApproximationRatio, LowerBound, Equivalence)
    return isinstance(result.request.question, kinds) or isinstance(result.request.scope, Statement)


def theorems(results: Sequence[ResultData]) -> str:
    """Return the theorems among results that share a claim, or a mechanism and a game.

    The questions that were proved in the same settings make one theorem.
    """
    claim = results[0].claimed
    all_proved = claim is not None and all(is_theorem(each) and not each.is_narrower for each in results)
    all_scopes = {result.scope for result in results}
    title = code(claim.id) if claim else ""
    sentences: dict[tuple[str, str], list[str]] = {}
    for group in grouped(filter(is_theorem, results), _what_is_asked).values():
        values = [_value(result) for result in group]
        varies = len(set(values)) > 1
        is_whole = all_proved and {result.scope for result in group} == all_scopes
        if varies or (len(group) > _MOST_LISTED_SETTINGS and not is_whole):
            rows = [[scope_of(each), value if varies else ""] for each, value in zip(group, values, strict=True)]
            where = "each setting in the table below", table(["setting", "value"], rows)
        elif claim and is_whole and len(group) > 1:
            where = scope(claim.covers), ""
        else:
            where = ";\n".join(dict.fromkeys(map(scope_of, group))), ""
        sentences.setdefault(where, []).append(_sentence(group, _TABULATED if varies else values[0]))
    blocks = []
    for (settings, listed), said in sentences.items():
        body = "\n".join([*said, rf"\par\noindent\textup{{Scope:}} {settings}."])
        blocks.append(part("theorem", paragraphs(environment("theorem", body, title), listed)))
    return paragraphs(*blocks)


def scope_of(result: ResultData) -> str:
    """Return the sizes and the game that a result is about."""
    game = text(result.request.game_spec) if result.request else ""
    return ", ".join(filter(None, [scope(result.setting or ""), game]))


def _question(result: ResultData) -> Question:
    assert result.request is not None
    return result.request.question


def _what_is_asked(result: ResultData) -> tuple[object, ...]:
    assert result.request is not None
    question = result.request.question
    statement = id(result.request.scope) if isinstance(result.request.scope, Statement) else None
    names = [_named(source) for source in result.request.sources]
    return result.request.sources_key(), *names, question.title, question.formula, statement


def _value(result: ResultData) -> str:
    """Return the ratio or bound that was proved: the claimed formula or, with none, the value that was found."""
    found = _question(result).formula or result.value
    return "" if found is None else formula(found)


def _named(source: FunctionSource | None) -> str:
    assert source is not None
    params = ", ".join(f"{name} = {write_param(value).rstrip(',')}" for name, value in source.params.items())
    return code(source.name) + (f" (with {text(params)})" if params else "")


def _measure(question: Question) -> str:
    assert question.objective is not None
    name = text(question.objective.name) if question.objective.is_built_in else code(question.objective.name)
    return f"{name} additive error" if question.additive else f"{name} ratio"


def _sentence(group: Sequence[ResultData], value: str) -> str:
    """Return the statement of results that answer one question in several settings."""
    first = group[0]
    assert first.request is not None
    question, source = first.request.question, first.request.source
    if isinstance(first.request.scope, Statement):
        return _closed_form(first.request.scope, source)
    if isinstance(question, Gap):
        return f"Among {text(first.details['about'])}, the best {_measure(question)} is {value}."
    if isinstance(question, LowerBound):
        return f"Among {text(first.details['about'])}, none has its {_measure(question)} below {value}."
    if isinstance(question, Equivalence):
        return f"The mechanisms {_named(source)} and {_named(question.other)} give the same outcome on every profile."
    if isinstance(question, ApproximationRatio):
        return _ratio(question, group, _named(source), value)
    name = question.property
    phrase = _PROPERTY_PHRASES.get(name, f"is {name}") if name in PROPERTIES else f"satisfies the axiom {code(name)}"
    return f"The mechanism {_named(source)} {phrase}."


def _ratio(question: ApproximationRatio, group: Sequence[ResultData], mechanism: str, value: str) -> str:
    opening = f"The {_measure(question)} of the mechanism {mechanism} is"
    if not question.exact:
        return f"{opening} at most {value}."
    if any("unattained_at" in result.details for result in group):
        return f"{opening} {value}."
    endings = {(True,): ", and some profile attains it", (False,): ", which profiles approach but do not attain"}
    attained = tuple({result.attained for result in group})
    return f"{opening} {value}{next((words for key, words in endings.items() if key == attained), '')}."


def _closed_form(statement: Statement, source: FunctionSource | None) -> str:
    left = statement.left
    if not isinstance(left, Instance):
        if statement.equals is None:
            return f"It holds that {formula(left)}."
        verb = "tends to" if statement.limit else "equals"
        return f"The quantity {formula(left)} {verb} {formula(statement.equals)}."
    sizes = {"n": left.n, "m": left.m, "k": left.k} | {f"c_{{{j}}}": each for j, each in enumerate(left.capacities, 1)}
    setting = ", ".join(f"${name} =$ {formula(size)}" for name, size in sizes.items() if size and str(size) != name)
    groups = ";\n".join(f"{formula(group.size)} at {formula(group.at)}" for group in left.groups)
    owner = f"the mechanism {_named(source)}" if source else "the stated outcome"
    value = f" {'tends to' if statement.limit else 'is'} {formula(statement.equals)}" if statement.equals else ""
    return (
        f"Let {setting + ', and let ' if setting else ''}the numbers of agents be {groups}.\n"
        f"On this profile the {left.cost} ratio of {owner}{value}."
    )
