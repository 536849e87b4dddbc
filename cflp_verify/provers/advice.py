"""Suggests declaring `reports="sorted"`, where that would help a proof and leave the mechanism as it is."""

from collections.abc import Iterator
from contextlib import suppress
from copy import copy
from dataclasses import replace
from functools import partial
from itertools import islice

from ..model.errors import InputError, OutOfTime, Undecided
from ..model.evaluation import Infeasible
from ..model.numbers import Profile
from ..model.setting import Setting
from ..solver.evidence import recording
from ..symbolic.paths import Untraceable
from ..tracing.function import MechanismFunction
from ..tracing.input_trials import InputTypesChanged
from .all_sizes.problem import FixedMProblem
from .problem import FixedSizeProblem
from .properties.base import Candidate
from .properties.equivalence import Equivalent
from .properties.verdicts import NotFeasible, decide, proved_encoding
from .samples import search_profiles

_PROFILES, _FEWEST_PROFILES = 100, 20
_OBSTACLES = (InputError, Infeasible, NotFeasible, Undecided, Untraceable, InputTypesChanged)


def _small_settings(problem: FixedSizeProblem | FixedMProblem) -> Iterator[Setting]:
    """Yields up to two settings like the problem's, small enough for a quick proof."""
    if isinstance(problem, FixedMProblem):
        yield from map(problem.family.at, problem.region.within(problem.symbolic_setting.n >= 3).first(2))
        return
    setting = problem.setting
    if not setting.capacitated:
        yield from (Setting(n, setting.m, domain=setting.domain) for n in (3, 4))
        return
    spare_room = 1 if setting.n < sum(setting.capacities) else 0
    for least in (1, 2):
        capacities = [least if each == min(setting.capacities) else least + 1 for each in setting.capacities]
        if (n := sum(capacities) - spare_room) <= 5:
            yield Setting(max(1, n), setting.m, capacities, setting.domain)


def sorting_advice(problem: FixedSizeProblem | FixedMProblem) -> str:
    """Returns a sentence that suggests `reports="sorted"`, or the empty string.

    A weighted or dictator rule would become another rule, so it is suggested only after a check that this one stays.
    """
    if problem.mechanism.reports == "sorted" or problem.reads_only_ranks:
        return ""
    on_sorted = copy(problem.mechanism)
    on_sorted.reports = "sorted"
    with suppress(OutOfTime, *_OBSTACLES), recording(None):
        if isinstance(problem, FixedMProblem):
            FixedMProblem(on_sorted, problem.family, problem.game).encoding()  # raises if sorting would not help
        elif _differ_on_samples(problem, problem.relative(mechanism=on_sorted)):
            return ""
        checked = _sizes_proved_equivalent(problem, on_sorted)
        if checked and max(checked) >= 3:
            sizes = " and ".join(map(str, dict.fromkeys(checked)))
            return f'@mechanism(reports="sorted") may get a proof; at n = {sizes} it leaves the mechanism as it is.'
    return ""


def _sizes_proved_equivalent(problem: FixedSizeProblem | FixedMProblem, on_sorted: MechanismFunction) -> list[int]:
    """Returns the small n at which sorting the reports is proved to change nothing, or none if one proof fails."""
    checked = []
    game = replace(problem.game, given=None)
    for setting in _small_settings(problem):
        small = FixedSizeProblem(problem.mechanism, setting.changed(sites=problem.setting.sites), game)
        other = small.relative(mechanism=on_sorted)
        with suppress(InputError, NotFeasible):  # it may not be meant for this size
            if not decide(Equivalent(on_sorted, partial(proved_encoding, other)), small).is_proved:
                return []
            checked.append(setting.n)
    return checked


def _differ_on_samples(problem: FixedSizeProblem, other: FixedSizeProblem) -> bool:
    """Returns whether the two mechanisms differ on some generated profile, or too few could be tried.

    This is done at the real size, where a weight may fall on an agent that small sizes lack.
    """
    same, differences = Equivalent(other.mechanism, other.encoding), []

    def visit(profile: Profile) -> bool:
        for values in islice(problem.parameters.samples(profile), 1):
            differences.append(same.replay(problem.at(values), Candidate(profile)))
        return any(differences)

    other.encoding()  # raises if sorting would not help
    return search_profiles(problem.setting, _PROFILES, visit) < _FEWEST_PROFILES or any(differences)
