"""Writes the settings that a result covers in Lean: its variables, their conditions, and `def setting`."""

import re
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from fractions import Fraction

from ..model.setting import Setting
from ..provers.every_m.problem import EveryMProblem
from ..provers.problem import FixedSizeProblem
from ..provers.rules import AnyProblem
from ..scoring.parameters import Parameters
from ..sizes.expression import Expression
from ..sizes.family import sizes_of
from ..sizes.quotient import ONE, Quotient
from ..symbolic import terms
from ..symbolic.terms import Formula, Term
from .errors import NoCertificate
from .expressions import Expr, Sort, ite, listed, name, number
from .translation import BY_AGENT, SORTED, Translator

_PLAIN_SIZE = re.compile(r"[nmkc]|[ck]\d+")  # no proof uses these names for anything else


@dataclass(frozen=True)
class BoundCase:
    """One case of a formula in the sizes: where the conditions hold it is top / bottom, and bottom is positive."""

    conditions: tuple[Formula, ...]
    top: Term
    bottom: Term


class LeanSetting:
    """The settings of a problem, in Lean.

    Each definition in a certificate takes the `variables`: the symbolic sizes, and then the parameters that take every
    value. The claim assumes the `conditions` on them. Where m is symbolic, `capacities` has the one that all share.
    """

    def __init__(self, problem: AnyProblem) -> None:
        self.problem = problem
        symbolic = problem.symbolic_setting
        self.every_m = isinstance(problem, EveryMProblem)
        self.size_names: tuple[str, ...] = () if isinstance(problem, FixedSizeProblem) else problem.family.names
        self.sizes = [_size_variable(each, index) for index, each in enumerate(self.size_names)]
        parameters = {} if isinstance(problem, EveryMProblem) else _parameter_variables(problem.parameters)
        self.parameters = list(parameters.values())
        self.variables = [*self.sizes, *self.parameters]
        self._by_name = dict(zip(self.size_names, self.sizes, strict=True)) | parameters
        self.translate = Translator(self._by_name, symbolic.entails)

        self.capacities = [self.translate.size(each) for each in symbolic.capacities]
        self.m = self._by_name["m"] if self.every_m else number(len(self.capacities), "Nat")
        self.n = self.capacities[0] * self.m if self.every_m else self.translate.size(symbolic.n)
        self.domain = symbolic.domain
        self.sites = [self.translate.value(site) for site in symbolic.sites]
        assumed = _conjuncts([*symbolic.assumptions, *symbolic.site_order])
        self.conditions = list(dict.fromkeys(map(self.translate.condition, assumed)))
        has_precondition = problem.game.given is not None and not self.every_m
        self.precondition = self.translate.condition(problem.terms.given) if has_precondition else None

    def translator_with(self, variables: dict[str, Expr], entails: Callable[[Formula], bool]) -> Translator:
        """Return a translator that knows further variables."""
        return Translator(self._by_name | variables, entails)

    @property
    def binders(self) -> str:
        """The variables with their types, after a space, or nothing if there are none."""
        groups = (("Nat", self.sizes), ("Rat", self.parameters))
        return "".join(f" ({' '.join(map(str, group))} : {sort})" for sort, group in groups if group)

    def applied(self, definition: str) -> str:
        """Return a definition at the variables, as in `(setting m k)`."""
        return f"({definition} {' '.join(map(str, self.variables))})" if self.variables else definition

    def quantified(self, proposition: str) -> str:
        """Return the proposition for all values of the variables that meet the conditions."""
        if not self.variables:
            return proposition
        assumed = "".join(f"({each}) → " if each.op == "∨" else f"{each} → " for each in self.conditions)
        return f"∀{self.binders}, {assumed}\n  {proposition}".replace(" \n", "\n")

    @property
    def introduction(self) -> list[str]:
        """The tactic that takes the variables and the conditions, as `given0`, `given1`, …, if there are any."""
        names = [*map(str, self.variables), *(f"given{index}" for index in range(len(self.conditions)))]
        return [f"intro {' '.join(names)}"] if names else []

    def definition(self) -> str:
        """Return the text of `def setting`."""
        shared = f"List.replicate {self.m} {self.capacities[0].argument}"
        fields = [f"n := {self.n}", f"capacities := {shared if self.every_m else listed(self.capacities)}"]
        if self.domain:
            fields.append(f"domain := some ({self.domain[0]}, {self.domain[1]})")
        if self.sites:
            fields.append(f"sites := some {listed(self.sites)}")
        if self.precondition is not None:
            reports = f"let {BY_AGENT} (i : Nat) := positions[i]!; let {SORTED} := sorted positions"
            fields.append(f"counts := fun positions => {reports}; decide ({self.precondition})")
        return "\n  ".join([f"def setting{self.binders} : Setting where", *fields])

    @property
    def modules(self) -> list[str]:
        return ["Model"] if self.precondition is None else ["Model", "Sorting"]

    def cases_of(self, formula: Expression) -> list[BoundCase]:
        """Return the cases of a formula in the sizes, in the order of a decision tree."""
        problem = self.problem
        if isinstance(problem, FixedSizeProblem):
            return [BoundCase((), terms.term(_rational(formula, problem.setting)), ONE)]
        paths = problem.region.cases(lambda: Quotient.of(formula.value(problem.formula_names())))
        return [BoundCase(tuple(path.conditions), path.value.top, path.value.bottom) for path in paths]

    def bound(self, cases: Sequence[BoundCase]) -> Expr:
        """Return the formula that has these cases."""

        def value(case: BoundCase) -> Expr:
            top = self.translate.value(case.top)
            return top if case.bottom is ONE else top / self.translate.value(case.bottom)

        def tree(some: Sequence[BoundCase], depth: int) -> Expr:
            if len(some) == 1:
                return value(some[0])
            condition = some[0].conditions[depth]
            taken = [case for case in some if case.conditions[depth] is condition]
            others = [case for case in some if case.conditions[depth] is not condition]
            if not others:
                return tree(taken, depth + 1)
            return ite(self.translate.condition(condition), tree(taken, depth + 1), tree(others, depth + 1))

        return tree(cases, 0)


def _rational(formula: Expression, setting: Setting) -> Fraction:
    value = formula.value(sizes_of(setting))
    if not isinstance(value, Fraction):
        raise NoCertificate(f"{formula} is not a rational number")
    return value


def _conjuncts(formulas: Sequence[Formula]) -> Iterator[Formula]:
    for formula in formulas:
        if formula.op == "and":
            yield from _conjuncts(formula.children)
        else:
            yield formula


def _size_variable(written: str, index: int) -> Expr:
    return name(written, "Nat") if _PLAIN_SIZE.fullmatch(written) else _variable("size", written, index, "Nat")


def _variable(kind: str, written: str, index: int, sort: Sort) -> Expr:
    """Return a variable for a user's name. The prefix keeps it apart from Lean's words, and from those of the proof."""
    return name(f"{kind}_{written}" if re.fullmatch(r"[A-Za-z]\w*", written, re.ASCII) else f"{kind}{index}", sort)


def _parameter_variables(parameters: Parameters) -> dict[str, Expr]:
    """Return the Lean variable for each of the solver's, by the name of the latter."""
    written = [("site", each) for each in parameters.setting.named_sites]
    for parameter, count in parameters.every:
        entries = [f"{parameter}_{entry}" for entry in range(count)] if count else [parameter]
        written += [("list" if count else "param", each) for each in entries]
    return {
        variable.children[0].data: _variable(kind, each, index, "Rat")
        for index, (variable, (kind, each)) in enumerate(zip(parameters.variables, written, strict=True))
    }
