"""Words a bound for lotteries: a floor for each profile, the weighted sum of the assumptions, and their conflict."""

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import replace
from fractions import Fraction

from ...model import clock
from ...model.errors import OutOfTime, Undecided
from ...model.finding import Finding
from ...model.narrative import CONTRADICTION, NarratedCase, Narrative, ProfileSketch, ProofStep
from ...provers.problem import FixedSizeProblem
from ...solver.evidence import recording
from ...symbolic import terms
from ...symbolic.terms import Formula, Term
from ..bound import MOST_ROWS_IN_STEPS, WEIGHTS_ONLY, Bound
from ..constraints import Facts
from ..lotteries.certificates import CertificateRow, Lie, after_lie, loss_weights, objective_sign, optimum_of
from ..variables import profile_name
from .deduction import Deduction, follows, step_name
from .notation import Notation, indexed, number, sum_text
from .sketches import sketch

_SHARE_OF_TIME = 0.5  # of what the question has left
_MOST_SKETCHED = 40  # profiles

Addends = list[tuple[Fraction, str]]  # a weighted sum of named expectations


def with_weighted_sum(finding: Finding, problem: FixedSizeProblem, bound: Bound, seconds: float) -> Finding:
    """Return the finding with its certificate as steps, or else with a note that there are none."""
    if not finding.is_proved or "proof" not in finding.details:
        return finding
    written = finding.details["proof"]
    if isinstance(finding.value, Fraction):  # weights that the tool has found may prove more than was asked
        bound = replace(bound, value=finding.value)
    with suppress(OutOfTime, Undecided), recording(None), clock.at_most(seconds, _SHARE_OF_TIME):
        if 0 < len(written) <= MOST_ROWS_IN_STEPS:
            weighted = _WeightedSum(problem, bound, list(map(CertificateRow.from_json, written)))
            steps = weighted.steps()
            # Each row has the step for its floor, and the last row also has the steps that conclude.
            shares = [*([step] for step in steps[: len(written) - 1]), steps[len(written) - 1 :]]
            rows = [row | {"steps": [each.to_json() for each in own]} for row, own in zip(written, shares, strict=True)]
            drawn = weighted.sketch()
            narrative = Narrative(weighted.supposition(), (NarratedCase("", tuple(steps), drawn),))
            details = finding.details | {"supposition": narrative.supposition, "proof": rows}
            return replace(finding, details=details, narrative=narrative, pictured=() if drawn else finding.pictured)
    return replace(finding, notes=(*finding.notes, WEIGHTS_ONLY))


def _as_term(addends: Addends) -> Term:
    return terms.weighted_sum((weight, terms.real(f"_{name.encode().hex()}")) for weight, name in addends)


class _WeightedSum:
    """A checked certificate, in terms of the expected objective and the agents' expected values on each profile."""

    def __init__(self, problem: FixedSizeProblem, bound: Bound, rows: Sequence[CertificateRow]) -> None:
        self._problem, self._bound, self._rows, self._game = problem, bound, rows, problem.game
        self._numbers = {row.profile: index for index, row in enumerate(rows)}
        self._noun, self._letter = ("utility", "u") if self._game.is_utility else ("cost", "c")

    def supposition(self) -> str:
        return (
            f"Suppose that such a lottery has its {self._game.measure} below {number(self._bound.value)}. "
            "Shuffling the agents at random keeps it so, and so it may be taken to treat them all alike. "
            f"On the profile P1, let V₁ be the expected objective, and let {self._letter}₁(t, r) be the expected "
            f"{self._noun} of an agent who reports r and is truly at t; and likewise on the other profiles."
        )

    def sketch(self) -> ProfileSketch | None:
        profiles = [tuple(map(terms.term, row.profile)) for row in self._rows]
        return sketch(profiles, range(len(profiles)), [], Notation({})) if len(profiles) <= _MOST_SKETCHED else None

    def _objective(self, row: CertificateRow, weight: Fraction) -> Addends:
        return [(weight * objective_sign(self._problem), indexed("V", self._numbers[row.profile] + 1))]

    def _loss(self, index: int, lie: Lie, weight: Fraction) -> Addends:
        return [(weight * self._game.sign, f"{indexed(self._letter, index + 1)}({', '.join(map(number, lie))})")]

    def steps(self) -> list[ProofStep]:
        """Return the steps. The floors were checked with the certificate, and the last two steps are checked here."""
        steps, floors, total = [], {}, terms.term(0)
        for index, (row, losses) in enumerate(zip(self._rows, loss_weights(self._rows).values(), strict=True)):
            addends = self._objective(row, row.ratio)
            addends += [addend for lie, weight in losses.items() for addend in self._loss(index, lie, weight)]
            steps.append(self._floor_step(index, row, addends))
            floors[step_name(index)] = _as_term(addends) >= row.floor
            total += _as_term(addends)
        summed, fact = self._sum_step(total)
        facts = floors | {step_name(len(steps)): fact}
        if not follows(Deduction(terms.FALSE, tuple(facts)), facts):
            raise Undecided("the floors do not contradict the sum")
        least = number(sum(row.floor for row in self._rows))
        sentence = f"But the right sides of those steps add up to {least}, so S ≥ {least}. This is a contradiction."
        return [*steps, summed, ProofStep(sentence, CONTRADICTION, tuple(facts))]

    def _floor_step(self, index: int, row: CertificateRow, addends: Addends) -> ProofStep:
        name, fact = profile_name(index), f"{sum_text(addends)} ≥ {number(row.floor)}"
        sentence = f"On {name} = ({', '.join(map(number, row.profile))}), every feasible outcome gives {fact}."
        return ProofStep(sentence, fact, (f"each outcome on {name} is feasible",))

    def _sum_step(self, total: Term) -> tuple[ProofStep, Formula]:
        """Return the step that adds up the assumptions with their weights, and its fact about the total."""
        facts: Facts = {}
        quoted, limit, strict = [], Fraction(0), False
        for index, row in enumerate(self._rows):
            if row.ratio:
                most, is_strict = self._most_objective(row)
                limit, strict = limit + row.ratio * most, strict or is_strict
                left = self._objective(row, Fraction(1))
                name = f"the {self._game.measure} on {profile_name(index)} is below {self._bound.value}"
                facts[name] = _as_term(left) < most if is_strict else _as_term(left) <= most
                quoted.append(f"{sum_text(left)} {'<' if is_strict else '≤'} {number(most)}{_times(row.ratio)}")
        ratios, quoted = "; ".join(quoted), []
        for index, row in enumerate(self._rows):
            for (true, report), weight in row.lies.items():
                honest = self._loss(index, (true, true), Fraction(1))
                lying = self._loss(self._numbers[after_lie(row.profile, (true, report))], (true, report), Fraction(1))
                name = f"in {profile_name(index)}, an agent at {true} does not gain by reporting {report}"
                facts[name] = _as_term(honest) <= _as_term(lying)
                quoted.append(f"{sum_text(honest)} ≤ {sum_text(lying)}{_times(weight)}")
        fact = total < limit if strict else total <= limit
        if not follows(Deduction(fact, tuple(facts)), facts):
            raise Undecided("the weighted sum does not follow")
        written = f"S {'<' if strict else '≤'} {number(limit)}"
        sentences = [
            f"Let S be the sum of the left sides of the steps so far. The {self._game.measure} gives {ratios}.",
            *([f"Truthfulness gives {'; '.join(quoted)}."] if quoted else []),
            f"Adding these gives {written}.",
        ]
        return ProofStep(" ".join(sentences), written, tuple(facts)), fact

    def _most_objective(self, row: CertificateRow) -> tuple[Fraction, bool]:
        """Return a limit on the expected objective, negated if more is better, and whether it stays below that."""
        optimum, value = optimum_of(self._problem, self._bound, row.profile), self._bound.value
        if self._game.additive:
            return objective_sign(self._problem) * optimum + value, True
        return -optimum / value if self._game.maximises else optimum * value, optimum > 0


def _times(weight: Fraction) -> str:
    return "" if weight == 1 else f", with weight {number(weight)}"
