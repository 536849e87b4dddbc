"""Lists profiles and lies on a few positions, so that ties and exact midpoints are common."""

from fractions import Fraction
from itertools import product
from random import Random

from .model import Profile, Setting
from .properties import ON_ONE_PROFILE

Example = tuple[Profile, Profile | None]

# The choices of four positions, in units of 1/2.
_HALVES = ((0, 2, 4, 8), (-2, 0, 2, 6), (0, 1, 2, 3), (-12, 0, 2, 16), (-4, 0, 1, 2))
_MOST_PROFILES = 256
_MOST_PAIRS = 2000
_MOST_FOR_PARETO = 40
_FEW_AGENTS = 6


class Grid:
    """The profiles on four positions: all of them for up to four agents, and a sample for more."""

    def __init__(self, random: Random, setting: Setting) -> None:
        self._random, self._n = random, setting.n
        self.positions = [Fraction(position, 2) for position in random.choice(_HALVES)]
        if setting.domain:
            low, high = setting.domain
            self.positions = [low + (high - low) * Fraction(quarter, 4) for quarter in (0, 1, 2, 4)]
        # The work for a profile grows with n, so large settings get fewer.
        self._share = min(1.0, (_FEW_AGENTS / setting.n) ** 2 / 2) if setting.n > 4 else 1.0
        if len(self.positions) ** setting.n <= _MOST_PROFILES:
            self.profiles: list[Profile] = list(product(self.positions, repeat=setting.n))
        else:
            self.profiles = [self._clustered() for _ in range(1 + int(_MOST_PROFILES * self._share))]

    def _clustered(self) -> Profile:
        """Return a random profile in which some positions are much more likely than others."""
        weights = [self._random.random() ** 3 for _ in self.positions]
        return tuple(self._random.choices(self.positions, weights, k=self._n))

    def examples(self, property_name: str) -> list[Example]:
        """Return candidates for a counterexample: each a profile and, if the property needs them, other reports."""
        random, most = self._random, 1 + int(_MOST_PAIRS * self._share**2)
        if property_name == "pareto":
            return [(profile, None) for profile in random.choices(self.profiles, k=_MOST_FOR_PARETO)]
        if property_name in ON_ONE_PROFILE:
            return [(profile, None) for profile in self.profiles]
        if property_name == "anonymous":
            return [(profile, tuple(random.sample(profile, self._n))) for profile in self.profiles]
        if property_name == "truthful":
            lies = list(product(self.profiles, range(self._n), self.positions))
            return [(x, (*x[:i], lie, *x[i + 1 :])) for x, i, lie in random.sample(lies, min(most, len(lies)))]
        return [(profile, self._some_lie(profile)) for profile in random.choices(self.profiles, k=most // 2)]

    def _some_lie(self, profile: Profile) -> Profile:
        lying = self._random.sample(range(self._n), self._random.randint(1, self._n))
        return tuple(self._random.choice(self.positions) if i in lying else x for i, x in enumerate(profile))
