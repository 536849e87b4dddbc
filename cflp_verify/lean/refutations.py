"""Writes the certificate of a refutation. Lean evaluates the rule on the witness, and sees the claim fail."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from fractions import Fraction

from ..model.evaluation import Evaluation
from ..model.finding import Finding, Witness
from ..model.numbers import Profile
from ..provers.faithfulness import Sample
from ..provers.problem import FixedSizeProblem
from ..provers.properties.comparison import same_outcome
from ..scoring.game import Game
from ..sizes.expression import Expression
from ..sizes.family import sizes_of
from .claims import Proposition, has_property
from .document import document
from .errors import NoCertificate
from .expressions import listed, number
from .game import LeanGame
from .guards import guard_modules, guards, list_text, outcome_text
from .proof import Proof
from .rule import LeanRule, rule_of

EVALUATE = "(by decide +kernel)"
_MOST_AGENTS = 150  # the kernel sorts a longer profile too slowly


@dataclass(frozen=True)
class Counterexample:
    """A universal proposition, and the arguments at which it fails: values, and `EVALUATE` for each hypothesis."""

    proposition: Proposition
    arguments: Sequence[str]


def refutation_certificate(
    problem: FixedSizeProblem,
    name: str,
    finding: Finding,
    formula: Expression | None = None,
    other: FixedSizeProblem | None = None,
) -> str:
    """Return the Lean file that refutes a property, "equivalent" or a claimed "ratio", in the witness's own setting."""
    witness = finding.witness
    if witness is None:
        raise NoCertificate("the refutation has no witness to evaluate")
    rule = evaluated_rule(problem, witness)
    game = LeanGame(rule, problem)
    if name == "ratio":
        assert formula is not None
        example = _ratio_exceeded(rule, game, problem, witness, _bound(formula, problem, finding))
    elif name == "equivalent":
        assert other is not None
        example = _outcomes_differ(rule, evaluated_rule(other, witness), witness)
    elif name == "pareto":
        example = _improvement(rule, game, witness)
    else:
        uses_costs = name not in ("feasible", "ascending", "serves-nearest")
        example = Counterexample(has_property(rule, name, game.cost if uses_costs else ""), _arguments(name, witness))
    return refutation(rule, game, problem, witness, example)


def evaluated_rule(problem: FixedSizeProblem, witness: Witness) -> LeanRule:
    """Return the problem's rule, once it has been seen to agree with the function on the witness."""
    if len(witness.profile) > _MOST_AGENTS:
        raise NoCertificate(f"Lean evaluates a witness of at most {_MOST_AGENTS} agents")
    if any(outcome and outcome.rounded for outcome in (witness.before, witness.after)):
        raise NoCertificate("the witness went through rounded numbers, and Lean's rule is exact")
    program, values = problem.encoding().program, _values(problem, witness)
    for profile in filter(None, (witness.profile, witness.reported)):
        if difference := problem.disagreement(program, Sample(problem.at(values).setting, profile, {}, values)):
            raise NoCertificate(difference)
    return rule_of(problem)


def refutation(
    rule: LeanRule, game: LeanGame, problem: FixedSizeProblem, witness: Witness, example: Counterexample
) -> str:
    """Return the file whose claim is that the example's proposition is false."""
    setting, proposition = rule.setting, example.proposition
    statement = [
        setting.definition(),
        *rule.definitions(),
        guards(rule),
        *game.definitions,
        *proposition.definitions,
        f"def Claim : Prop :=\n  ¬ ({setting.quantified(proposition.text)})",
    ]
    variables = [number(value).argument for value in _values(problem, witness)]
    arguments = " ".join([*variables, *[EVALUATE] * len(setting.conditions), *example.arguments])
    proof = Proof(setting)
    proof.tactics.append(f"exact fun holds => absurd (holds {arguments}) {EVALUATE}")
    modules = [*setting.modules, *rule.modules, *guard_modules(rule), *game.modules, *proposition.modules]
    return document(modules, statement, proof, [])


def _values(problem: FixedSizeProblem, witness: Witness) -> Profile:
    return problem.parameters.row(witness.values, ())


def _arguments(name: str, witness: Witness) -> list[str]:
    """Return the arguments of the property's definition in `statements/`."""
    profile = list_text(witness.profile)
    if name == "anonymous":
        return [profile, listed(witness.facts["permutation"]), EVALUATE, EVALUATE]
    if witness.reported is None:
        return [profile, EVALUATE]
    if name == "truthful":
        (liar,) = witness.coalition
        return [profile, str(liar), number(witness.reported[liar]).argument, *[EVALUATE] * 3]
    return [profile, listed(witness.coalition), list_text(witness.reported), *[EVALUATE] * 3]


def _rival(outcome: Evaluation | None) -> str:
    assert outcome is not None
    (allocation,) = outcome.allocations
    return outcome_text(allocation)


def _improvement(rule: LeanRule, game: LeanGame, witness: Witness) -> Counterexample:
    setting = rule.setting.applied("setting")
    cost = f"expected {game.cost}" if rule.is_lottery else game.cost
    own, rivals = f"{cost} ({rule.mechanism} x) i x[i]!", f"{game.cost} rival i x[i]!"
    text = (
        f"∀ (x : List Rat) (rival : Outcome), {setting}.Profile x → {game.rivals} →\n"
        f"    (∀ i < {setting}.n, {rivals} ≤ {own}) →\n    ∀ i < {setting}.n, {own} ≤ {rivals}"
    )
    meaning = "-- Pareto optimality: a rival outcome that is worse for no agent is better for none."
    arguments = [list_text(witness.profile), _rival(witness.after), *[EVALUATE] * 3]
    return Counterexample(Proposition(text, (), (meaning,)), arguments)


def _bound(formula: Expression, problem: FixedSizeProblem, finding: Finding) -> Fraction:
    """Return the claimed value at the witness's sizes."""
    symbolic, derived = finding.details.get("sizes", {}), sizes_of(problem.setting)
    value = formula.value(lambda size: Fraction(symbolic[size]) if size in symbolic else derived(size))
    if not isinstance(value, Fraction):
        raise NoCertificate(f"{formula} is not a rational number")
    return value


def _ratio_exceeded(
    rule: LeanRule, game: LeanGame, problem: FixedSizeProblem, witness: Witness, bound: Fraction
) -> Counterexample:
    assert witness.before is not None and problem.game.objective is not None
    score = witness.before.score(problem.game.objective.name)
    if score.measure() <= bound:
        raise NoCertificate("the witness does not exceed the claimed value, so evaluating it refutes nothing")
    if score.value == score.optimum == 0 and not problem.game.additive:
        raise NoCertificate("the witness has a ratio of 0/0, which counts as 1 by convention alone")
    arguments = [list_text(witness.profile), _rival(witness.after), EVALUATE, EVALUATE]
    return Counterexample(_at_most(rule, game, problem.game, number(bound).argument), arguments)


def _at_most(rule: LeanRule, written: LeanGame, game: Game, bound: str) -> Proposition:
    """Return the proposition that the ratio, or the additive error, is at most the bound."""
    setting, outcome, objective = rule.setting.applied("setting"), f"({rule.mechanism} x)", written.objective
    own = f"expectation {outcome} ({objective} x)" if rule.is_lottery else f"{objective} x {outcome}"
    if not (game.maximises or game.is_utility or game.additive):
        return Proposition(f"RatioAtMost {setting} {objective} (fun x => {own}) {bound}", ("Ratios",))
    larger, smaller = (f"{objective} x rival", own) if game.maximises else (own, f"{objective} x rival")
    inequality = f"{larger} ≤ {bound} {'+' if game.additive else '*'} {smaller}"
    quantifiers = f"∀ (x : List Rat) (rival : Outcome), {setting}.Profile x → {written.rivals} →"
    return Proposition(f"{quantifiers}\n    {inequality}", ())


def _outcomes_differ(rule: LeanRule, other: LeanRule, witness: Witness) -> Counterexample:
    first, second = witness.before, witness.after
    assert first is not None and second is not None
    agents = (agent for agent in range(len(witness.profile)) if not same_outcome(first, second, agent))
    if (agent := next(agents, None)) is None:
        raise NoCertificate("the mechanisms differ only in how they number their facilities")

    def as_lottery(each: LeanRule, mechanism: str) -> str:
        applied = each.setting.applied(mechanism)
        return applied if each.is_lottery else f"(fun x => [(1, {applied} x)])"

    lotteries = f"{as_lottery(rule, 'mechanism')} {as_lottery(other, 'Other.mechanism')}"
    proposition = Proposition(
        f"Equivalent {rule.setting.applied('setting')} {lotteries}",
        (*other.modules, *guard_modules(other), "Equivalence"),
    )
    definitions = ("namespace Other", *other.definitions(), guards(other), "end Other")
    arguments = [list_text(witness.profile), str(agent), EVALUATE, EVALUATE]
    return Counterexample(replace(proposition, definitions=definitions), arguments)
