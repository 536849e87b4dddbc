"""Running a printed rule, to see that the text means what the terms do."""

from collections.abc import Callable, Mapping, Sequence
from fractions import Fraction
from inspect import signature
from typing import Any

from ..model.errors import UnsupportedSetting
from ..model.evaluation import in_agent_order
from ..model.numbers import Profile, sorted_agents
from ..model.optimum import Total
from ..model.outcome import Draw, Lottery, Outcome, merged
from ..model.setting import Setting
from ..symbolic.program import Program
from ..symbolic.terms import Term
from ..symbolic.valuation import Valuation
from .rule import Arguments, GamePart, Rule
from .sizes import open_sizes
from .source import FUNCTIONS, takes_sorted_reports

Distribution = frozenset[Draw[Fraction]]  # empty where the rule fails


class Misprint(Exception):
    """The error that the printed text differs from the terms, which is a fault of the printer."""


class CompiledRule:
    """The functions of a printed rule, compiled so that they can be run.

    Executing the text is safe, since a user's words are in it only as string literals or checked names.
    """

    def __init__(self, rule: Rule, text: str) -> None:
        self._rule, self._open_sizes = rule, open_sizes(rule.scope)
        self._functions: dict[str, Any] = {"__name__": "printed"}
        exec(compile(text, "<rule>", "exec", dont_inherit=True), self._functions)

    def _call(
        self, role: str, first: Sequence[Any], offered: Mapping[str, Any], given: Arguments, point: Valuation
    ) -> Any:
        """Call the printed function for this role, with those of the offered arguments that it lists."""
        function: Callable[..., Any] = self._functions[FUNCTIONS[role]]
        listed = list(signature(function).parameters)[len(first) :]
        keywords = {name: value for name, value in offered.items() if name in listed}
        sizes = {
            word: int(point.variables[size])
            for size, word in zip(self._open_sizes, _last_names(listed, self._open_sizes), strict=True)
        }
        return function(*first, **keywords, **_values(given, point), **sizes)

    def _with_sites(self, setting: Setting, point: Valuation) -> Setting:
        return setting.changed(sites=tuple(map(point.number, self._rule.scope.sites)))

    def outcome(self, setting: Setting, profile: Profile, point: Valuation) -> Distribution:
        """Run the printed rule, and return assignments in agent order. The point gives the parameters and sites."""
        order = sorted_agents(profile) if takes_sorted_reports(self._rule.mechanism) else range(len(profile))
        x, offered = [profile[agent] for agent in order], {"setting": self._with_sites(setting, point)}
        try:
            returned = self._call("mechanism", [x], offered, self._rule.parameters, point)
        except (ValueError, UnsupportedSetting):
            return frozenset()
        draws = []
        for share, each in returned.outcomes if isinstance(returned, Lottery) else [(1, returned)]:
            if each is None:
                return frozenset()
            if isinstance(each, Outcome):
                locations, assignment = each.locations, in_agent_order(order, each.assignment)
            else:
                locations, assignment = each if isinstance(each, list) else [each], None
            draws.append(Draw(_exact(share), tuple(map(_exact, locations)), assignment))
        return frozenset(merged(draws))

    def require_faithful(self, program: Program, setting: Setting, profile: Profile, point: Valuation) -> None:
        """Raise `Misprint` unless the text and the terms agree at a point that holds this profile."""
        order = sorted_agents(profile) if program.indexed_by_rank else range(len(profile))
        draws = (
            Draw(
                point.number(draw.probability),
                tuple(map(point.number, draw.locations)),
                draw.assignment and in_agent_order(order, draw.assignment),
            )
            for draw in program.leaf_at(point).draws
        )
        if self.outcome(setting, profile, point) != frozenset(merged(draws)):
            raise Misprint("the printed rule differs from the trace")
        for part in self._rule.game:
            self._require_same_value(part, setting, profile, point)

    def _require_same_value(self, part: GamePart, setting: Setting, profile: Profile, point: Valuation) -> None:
        if isinstance(part.value, Total):
            return
        point = Valuation(point.variables | _some_arguments(part, profile), point.sequences)
        offered = {**_values(part.arguments, point), "x": list(profile), "setting": self._with_sites(setting, point)}
        first = [] if part.role == "preference" else [offered["values" if part.role == "objective" else "x"]]
        if _exact(self._call(part.role, first, offered, part.parameters, point)) != point.value(part.value):
            raise Misprint(f"the printed {part.role} differs from its trace")


def _last_names(listed: Sequence[str], sizes: Sequence[str]) -> list[str]:
    """Return the arguments for the sizes that the setting does not tell. They come last, perhaps renamed."""
    return [each for each in listed if each != "given"][-len(sizes) :] if sizes else []


def _values(arguments: Arguments, point: Valuation) -> dict[str, Any]:
    return {
        name: point.number(each) if isinstance(each, Term) else list(map(point.number, each))
        for name, each in arguments.items()
    }


def _some_arguments(part: GamePart, profile: Profile) -> dict[str, Fraction]:
    """Choose a game function's arguments from the profile. The agent is served at the first location."""
    found = {}
    for name, each in part.arguments.items():
        for index, variable in enumerate([each] if isinstance(each, Term) else each):
            found[variable.children[0].data] = profile[-1 if name == "position" else index % len(profile)]
    return found


def _exact(number: Any) -> Fraction:
    if not isinstance(number, int | Fraction):
        raise Misprint(f"the printed rule gives a {type(number).__name__}, which is not exact")
    return Fraction(number)
