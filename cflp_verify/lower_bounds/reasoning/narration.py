"""Words the steps of a bound on deterministic mechanisms."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from itertools import chain
from typing import Any

from ...model import clock
from ...model.finding import Finding
from ...model.narrative import CONTRADICTION, NarratedCase, Narrative, ProfileSketch, ProofStep
from ...model.optimum import Total
from ...provers.problem import FixedSizeProblem
from ...solver.evidence import recording
from ...symbolic import terms
from ...symbolic.terms import Formula
from ..bound import Bound
from ..cases import AskedProfiles, Case
from ..variables import profile_name
from .deduction import Deduction, deduce, named_facts
from .excesses import excess
from .notation import listed, number
from .premises import NAMING_PREMISE, Argument, Premise, Principle
from .projection import real_variables
from .quantities import Quantities
from .restating import restated
from .sketches import sketch

_SHARE_OF_TIME = 0.5  # of what the question has left
_SECONDS_FOR_A_SKETCH = 0.5
_MOST_CASES_IN_STEPS = 100
_MOST_SKETCHED_CASES = 6
_MOST_PROFILES = 12  # with more, those that no step uses are left out
_OUTLINE = "This step is only an outline: the solver has checked it, but no smaller steps were found."
_TOTALS = {Total.SOCIAL: "social cost", Total.MAX: "maximum cost"}


def narrated(
    finding: Finding,
    problem: FixedSizeProblem,
    bound: Bound,
    arguments: Sequence[Argument],
    case_for: Callable[[AskedProfiles], Case],
    seconds: float,
) -> Finding:
    """Return the proved finding with steps for each case. A case that takes too long gets one step, its outline."""
    cases, written = [], []
    with recording(None), clock.at_most(seconds, _SHARE_OF_TIME):
        for index, (argument, outline) in enumerate(zip(arguments, finding.details["proof"], strict=True)):
            # The first cases are those that people read, so each may take more than an even share.
            share = min(1, 2 / (len(arguments) - index)) if len(arguments) <= _MOST_CASES_IN_STEPS else 0
            with clock.at_most(seconds, share):
                plain = restated(argument, case_for, bool(problem.setting.domain))
                narrator = _Narrator(problem, bound, plain, deduce(plain))
                cases.append(narrator.case(sketched=index < _MOST_SKETCHED_CASES))
            written.append(outline | narrator.to_json(cases[-1]))
    narrative = Narrative(_supposition(problem, bound, written), tuple(cases))
    details = finding.details | {"supposition": narrative.supposition, "proof": written}
    return replace(finding, notes=(), details=details, narrative=narrative)


def _supposition(problem: FixedSizeProblem, bound: Bound, cases: Sequence[dict[str, Any]]) -> str:
    measure = problem.game.measure
    sentences = [
        f"Suppose that such a mechanism has its {measure} below {number(bound.value)}.",
        f"Then that is at most {number(bound.value)} − ε, for some ε with 0 < ε ≤ 1/100. Agents are numbered from 0.",
    ]
    if any(name.startswith("z") for case in cases for name in case["quantities"]):
        sentences.append("So are facilities, from left to right where nothing else tells them apart.")
    if any(NAMING_PREMISE in step["uses"] for case in cases for step in case["steps"]):
        sentences.append(f"Without loss of generality, {NAMING_PREMISE}, from left to right.")
    if len(cases) > 1:
        sentences.append(f"Its answers fall under at least one of {len(cases)} cases.")
    return " ".join(sentences)


class _Narrator:
    """The writer of one case, who defines each profile and each name just before the step that first needs it."""

    def __init__(self, problem: FixedSizeProblem, bound: Bound, argument: Argument, steps: list[Deduction]) -> None:
        self._problem, self._bound, self._argument, self._steps = problem, bound, argument, steps
        self._facts = named_facts(argument, steps)
        used = {name for step in steps for name in step.uses}
        # A case that supposes less covers more. But in a domain, a condition may be what keeps a profile inside it.
        kept = argument.conditions if problem.setting.domain else used
        self._conditions = {name: each for name, each in argument.conditions.items() if name in kept}
        quoted = [each.formula for each in argument.premises if each.name in used and each.is_short]
        self._quantities = Quantities(argument, [*self._conditions.values(), *quoted, *(step.fact for step in steps)])
        self._last_stated: list[Premise] = []
        self._notation = self._quantities.notation

    def case(self, sketched: bool) -> NarratedCase:
        opening = self._quantities.introduce((), self._conditions.values())
        if self._conditions:
            opening.append(f"Suppose that {'; '.join(map(self._notation.formula, self._conditions.values()))}.")
        steps = tuple(map(self._step, self._steps))
        return NarratedCase(" ".join(opening), steps, self._sketch() if sketched else None)

    def _sketch(self) -> ProfileSketch | None:
        profiles = self._argument.profiles
        shown, defined = set(self._quantities.introduced), set(self._quantities.defined())
        if len(profiles) <= _MOST_PROFILES:
            shown |= {question for question, each in enumerate(profiles) if set(real_variables(each)) <= defined}
        known = [*self._argument.background.values(), *(step.fact for step in self._steps[:-1])]
        # The first outcome is drawn as one that a mechanism could give, though the steps may need less of it.
        first = self._argument.premises[:1] if len(self._steps) > 1 else []
        known += [premise.formula for premise in first if premise.name not in self._steps[-1].uses]
        with clock.deadline(_SECONDS_FOR_A_SKETCH):
            return sketch(profiles, sorted(shown), known, self._notation)

    def to_json(self, case: NarratedCase) -> dict[str, Any]:
        """Return the keys that the case gains in JSON."""
        return {
            "quantities": self._quantities.meanings(),
            "opening": case.opening,
            "conditions": {name: self._notation.formula(each) for name, each in self._conditions.items()},
            "steps": [step.to_json() for step in case.steps],
        }

    def _step(self, step: Deduction) -> ProofStep:
        premises = [premise for premise in self._argument.premises if premise.name in step.uses]
        sentences = self._quantities.introduce(chain(*(premise.questions for premise in premises)), [step.fact])
        grounds = [f"({name.removeprefix('step ')})" for name in step.uses if name.startswith("step ")]
        grounds += ["the case's conditions"] * any(name in self._conditions for name in step.uses)
        grounds += ["the numbering"] * (NAMING_PREMISE in step.uses)
        grounds += [name for name in step.uses if name.startswith("the definition")]
        fact = CONTRADICTION if step.fact is terms.FALSE else self._notation.formula(step.fact)
        if [premise.principle for premise in premises] == [Principle.RATIO]:
            sentences += self._by_ratio(step, premises[0], grounds)
        elif len({premise.place for premise in premises}) > 1:
            given = f", given {listed(grounds)}" if grounds else ""
            sentences += [*map(self._assumed, premises), f"These cannot all hold{given}, a contradiction.", _OUTLINE]
        elif [premise.formula for premise in premises] == [step.fact] and premises[0].is_short:
            sentences.append(self._assumed(premises[0]))
        elif premises and premises == self._last_stated and step.fact is not terms.FALSE:
            sentences.append(f"Likewise, {f'with {listed(grounds)}, ' if grounds else ''}{fact}.")
        else:
            sentences += [*map(self._assumed, premises), _conclusion(fact, grounds, bool(premises))]
        self._last_stated = premises
        return ProofStep(" ".join(sentences), fact, step.uses)

    def _assumed(self, premise: Premise) -> str:
        first, last = profile_name(premise.questions[0]), profile_name(premise.questions[-1])
        quoted = f": {self._notation.formula(premise.formula)}" if premise.is_short else ""
        match premise.principle:
            case Principle.TRUTHFULNESS:
                (agent,) = premise.agents
                report = self._notation.term(self._argument.profiles[premise.questions[1]][agent])
                return f"On {first}, agent {agent} must not gain by reporting {report}, as on {last}{quoted}."
            case Principle.ANONYMITY:
                agents = listed(map(str, premise.agents))
                return f"If agents {agents} swap different reports from {first} to {last}, they swap costs{quoted}."
            case Principle.DETERMINISM:
                return f"If {first} and {last} are the same profile, they have the same outcome."
        return f"The outcome on {first} is feasible, with its {self._problem.game.measure} at most {self._allowed}."

    @property
    def _allowed(self) -> str:
        return f"{number(self._bound.value)} − ε"

    def _by_ratio(self, step: Deduction, premise: Premise, grounds: list[str]) -> list[str]:
        """Return the sentences of a step that rules something out, because one profile's outcome would be too bad."""
        is_last, name = step.fact is terms.FALSE, profile_name(premise.questions[0])
        lead = "" if is_last else f"if {self._notation.formula(~step.fact)}, then "
        lead += f"by {listed(grounds)}, " if grounds else ""
        supposed = [~step.fact, *(self._facts[each] for each in step.uses if each != premise.name)]
        claim = self._calculation(supposed, premise) or (
            f"no feasible outcome on {name} has its {self._problem.game.measure} at most {self._allowed}."
        )
        sentence = lead + claim
        ending = "This is a contradiction." if is_last else f"So {self._notation.formula(step.fact)}."
        return [sentence[0].upper() + sentence[1:], ending]

    def _calculation(self, supposed: Sequence[Formula], premise: Premise) -> str:
        """Return the words for the optimum and the least cost under these suppositions, or "" if none are found."""
        (question,) = premise.questions
        spoken_of = set(real_variables([*supposed, *self._argument.profiles[question]]))
        named = [each for each in self._quantities.defined() if each in spoken_of]
        found = excess(supposed, self._argument.case, question, self._bound.value, named)
        if found is None or (total := self._problem.terms.total) is None:
            return ""
        cost, optimum = f"the {_TOTALS[total]} on {profile_name(question)}", self._notation.term(found.optimum)
        if found.least_cost is None:
            return f"{cost} is more than {self._allowed} times the optimum, which is {optimum}."
        least = self._notation.term(found.least_cost)
        return f"{cost} is at least {least}, against an optimum of {optimum}: the ratio is above {self._allowed}."


def _conclusion(fact: str, grounds: list[str], follows_premises: bool) -> str:
    if fact == CONTRADICTION:
        if follows_premises:
            return f"This contradicts {listed(grounds)}." if grounds else "This is a contradiction."
        return f"But {listed(grounds)} cannot all hold, a contradiction."
    if not grounds:
        return f"So {fact}."
    return f"With {listed(grounds)}, this gives {fact}." if follows_premises else f"By {listed(grounds)}, {fact}."
