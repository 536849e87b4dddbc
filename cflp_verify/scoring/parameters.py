"""Handles the numbers that a verdict covers besides the profile: parameters that take every value, and named sites."""

import random
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from fractions import Fraction
from itertools import pairwise
from typing import Any

from ..model.errors import InputError
from ..model.numbers import ParameterTuple, Profile
from ..model.setting import Setting
from ..symbolic import terms
from ..symbolic.terms import Formula, Term

Every = tuple[tuple[str, int | None], ...]  # each name, with the length of its list if it is one


def unknown_value(index: int) -> Term:
    """Return the solver's variable for the parameter value with this index."""
    return terms.real(f"_value{index}")


@dataclass(frozen=True)
class Parameters:
    """The layout of a setting's named sites and of the parameters that take every value, as one flat row of values.

    The values of the named sites come first, and then those of `every`.
    """

    every: Every
    setting: Setting

    def __len__(self) -> int:
        return len(self.setting.named_sites) + sum(count or 1 for _, count in self.every)

    @property
    def variables(self) -> list[Term]:
        return list(map(unknown_value, range(len(self))))

    def split(self, row: Sequence[Any]) -> tuple[dict[str, Any], tuple[Any, ...]]:
        """Return the keyword arguments and all the sites that a row of values gives."""
        rest = iter(row)
        sites = tuple(next(rest) if isinstance(site, str) else site for site in self.setting.sites)
        keywords = {}
        for name, count in self.every:
            keywords[name] = ParameterTuple(next(rest) for _ in range(count)) if count else next(rest)
        return keywords, sites

    def row(self, given: Mapping[str, Profile], further: Sequence[str]) -> Profile:
        """Return the row of the values that a witness gives by name, followed by those of the `further` names.

        The witness gives all its sites under the empty name.
        """
        sites = self.setting.sites
        counts = {name: count or 1 for name, count in self.every} | dict.fromkeys(further, 1)
        expected = dict(counts)
        if self.setting.named_sites:
            expected[""] = len(sites)
        for name, count in expected.items():
            if len(given.get(name, ())) != count:
                noun = "values" if count > 1 else "value"
                raise InputError(f"the witness must give {count} {noun} for {name or 'sites'}")
        if unexpected := given.keys() - expected.keys():
            raise InputError(f"the witness gives {min(unexpected) or 'sites'}, which does not take every value")
        named = [value for site, value in zip(sites, given.get("", ()), strict=False) if isinstance(site, str)]
        return (*named, *(value for name in counts for value in given[name]))

    def conditions(self, row: Sequence[Any]) -> list[Formula]:
        """Return the conditions on a row: all the sites ascend, and the named ones lie in the domain."""
        named = [terms.term(value) for value in row[: len(self.setting.named_sites)]]
        if not named:
            return []
        sites = [terms.term(site) for site in self.split(row)[1]]
        conditions = [left < right for left, right in pairwise(sites)]
        if self.setting.domain:
            low, high = self.setting.domain
            conditions += [(site >= low) & (site <= high) for site in named]
        return conditions

    def admits(self, row: Profile) -> bool:
        return terms.all_of(self.conditions(row)) is terms.TRUE

    def samples(self, profile: Profile, extra: int = 0) -> Iterator[Profile]:
        """Yield rows to test beside a profile, each with `extra` further values.

        The values are drawn from the profile's own landmarks, since a prediction is often one of them.
        """
        chance, named = random.Random(hash(profile[:20])), len(self.setting.named_sites)
        low, high = min(profile), max(profile)
        pool = [low, high, (low + high) / 2, *profile[:8], low - 1, high + 1, Fraction(0), Fraction(1, 2), Fraction(1)]
        fixed = [*(site for site in self.setting.sites if not isinstance(site, str)), *(self.setting.domain or ())]
        for _ in range(50 if len(self) + extra else 1):
            sites = self._random_sites(chance, fixed or pool)
            if self.admits(row := (*sites, *chance.choices(pool, k=len(self) - named + extra))):
                yield row

    def _random_sites(self, chance: random.Random, landmarks: Sequence[Fraction]) -> list[Fraction]:
        """Return ascending values for the named sites, on a grid between two points near the landmarks."""
        ends = []
        for _ in range(2):
            landmark, shift = chance.choice(landmarks), chance.randint(-2, 2)
            ends.append(landmark if self.setting.domain else landmark + shift)
        start, end = sorted(ends)
        count = len(self.setting.named_sites)
        steps = chance.sample(range(4 * count + 1), count)
        return sorted(start + (end - start) * Fraction(step, 4 * count) for step in steps)
