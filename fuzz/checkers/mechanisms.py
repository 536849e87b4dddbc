"""Compares a result about a mechanism in one setting with the reference, where agents pay their distance."""

from fractions import Fraction
from random import Random

from cflp_verify import Result, Verdict

from ..case import Case
from ..generators.programs import Program
from ..reference.grid import Grid
from ..reference.model import Infeasible, Profile, Setting
from ..reference.optimum import ratio
from ..reference.properties import violates


def write_profile(profile: Profile | None) -> str:
    return ",".join(map(str, profile or ()))


def expect_the_same(case: Case, result: Result, other: Result, called: str) -> None:
    """Check that two answers to one question agree, unless one is `unknown`. `called` names the other answer."""
    if Verdict.UNKNOWN not in (result.verdict, other.verdict):
        same = (result.verdict, result.value, result.attained) == (other.verdict, other.value, other.attained)
        case.expect(same, result, f"{called} gives\n{other!r}\n")


class MechanismChecker:
    """A checker of results about one generated mechanism in one setting."""

    def __init__(self, case: Case, program: Program, setting: Setting) -> None:
        self._case, self._setting, self._run = case, setting, program.runner(setting)
        # A generator of its own, so that what is proved in time does not shift the case's later choices.
        self._grid = Grid(Random(f"{program} {setting}"), setting)

    def check_witness(self, result: Result) -> None:
        """Check that a refutation's witness is real. An error is justified only if the mechanism is infeasible."""
        property_name = "feasible" if result.verdict is Verdict.ERROR else str(result.property)
        witness = result.witness
        holds = witness and violates(property_name, self._setting, self._run, witness.profile, witness.reported)
        self._case.expect(holds, result, f"there is no witness against {property_name} here in {self._setting}")

    def check_property(self, result: Result) -> None:
        """Check the witness of a refuted property, or look for a counterexample to a proved one."""
        if result.verdict in (Verdict.REFUTED, Verdict.ERROR):
            self.check_witness(result)
        elif result.verdict is Verdict.PROVED and self._is_feasible(result):
            self._survives(str(result.property), result)

    def check_ratio(self, result: Result, cost: str) -> None:
        """Check a result's exact ratio against its witness and the grid, whatever ratio was claimed."""
        if result.verdict is Verdict.ERROR:
            self.check_witness(result)
        if not result.decided or not self._is_feasible(result):
            return
        value, witness = result.value, result.witness
        if not isinstance(value, Fraction | float) or witness is None or not self._setting.admits(witness.profile):
            self._case.disagree(result, "a ratio needs a value, and a witness in its setting")
            return
        reached = {x: ratio(self._setting, self._run(x), x, cost) for x in [witness.profile, *self._grid.profiles]}
        worst = max(reached, key=reached.__getitem__)
        if reached[worst] > value or (reached[worst] == value and not result.attained):
            self._case.disagree(result, f"the ratio on {write_profile(worst)} is {reached[worst]}")
        elif result.attained and reached[witness.profile] != value:
            self._case.disagree(result, f"the witness has the ratio {reached[witness.profile]}")

    def _is_feasible(self, result: Result) -> bool:
        return self._survives("feasible", result)

    def _survives(self, property_name: str, result: Result) -> bool:
        """Return whether the property holds on the grid. If it does not, record a disagreement."""
        for profile, reported in self._grid.examples(property_name):
            try:
                if not violates(property_name, self._setting, self._run, profile, reported):
                    continue
            except Infeasible:  # a misreport may leave the sample on which feasibility was tried
                property_name = "feasible"
            lie = f" reported as {write_profile(reported)}" if reported else ""
            self._case.disagree(result, f"{property_name} fails on {write_profile(profile)}{lie} in {self._setting}")
            return False
        return True
