"""The numbers that a verdict covers besides the profile: parameters that take every value, and named sites."""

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
    return terms.real(f"_value{index}")


@dataclass(frozen=True)
class Parameters:
    """Their values are a flat row: first those of the named sites, then those of `every`."""

    every: Every
    setting: Setting

    def __len__(self) -> int:
        return len(self.setting.named_sites) + sum(count or 1 for _, count in self.every)

    @property
    def variables(self) -> list[Term]:
        return list(map(unknown_value, range(len(self))))

    def split(self, row: Sequence[Any]) -> tuple[dict[str, Any], tuple[Any, ...]]:
        """The keyword arguments, and all the sites."""
        rest = iter(row)
        sites = tuple(next(rest) if isinstance(site, str) else site for site in self.setting.sites)
        return {
            name: ParameterTuple(next(rest) for _ in range(count)) if count else next(rest)
            for name, count in self.every
        }, sites

    def row(self, given: Mapping[str, Profile], further: Sequence[str]) -> Profile:
        """The values that a witness gives by name, with all its sites under the empty name."""
        sites = self.setting.sites
        counts = {name: count or 1 for name, count in self.every} | dict.fromkeys(further, 1)
        for name, count in (counts | ({"": len(sites)} if self.setting.named_sites else {})).items():
            if len(given.get(name, ())) != count:
                raise InputError(f"the witness must give {count} value{'s' * (count > 1)} for {name or 'sites'}")
        for name in given.keys() - {*counts, *[""] * bool(self.setting.named_sites)}:
            raise InputError(f"the witness gives {name or 'sites'}, which does not take every value")
        named = [value for site, value in zip(sites, given.get("", ()), strict=False) if isinstance(site, str)]
        return (*named, *(value for name in counts for value in given[name]))

    def conditions(self, row: Sequence[Any]) -> list[Formula]:
        """Named sites ascend, and lie in the domain."""
        named = [terms.term(value) for value in row[: len(self.setting.named_sites)]]
        sites = [terms.term(site) for site in self.split(row)[1]] if named else []
        low, high = self.setting.domain or (None, None)
        inside = [(site >= low) & (site <= high) for site in named if low is not None and high is not None]
        return [*(left < right for left, right in pairwise(sites)), *inside]

    def admits(self, row: Profile) -> bool:
        return terms.all_of(self.conditions(row)) is terms.TRUE

    def samples(self, profile: Profile, extra: int = 0) -> Iterator[Profile]:
        """Rows to try beside a profile, with `extra` further values. A prediction is often one of its centres."""
        chance, named = random.Random(hash(profile[:20])), len(self.setting.named_sites)
        low, high = min(profile), max(profile)
        pool = [low, high, (low + high) / 2, *profile[:8], low - 1, high + 1, Fraction(0), Fraction(1, 2), Fraction(1)]
        fixed = [*(site for site in self.setting.sites if not isinstance(site, str)), *(self.setting.domain or ())]
        for _ in range(50 if len(self) + extra else 1):
            start, end = sorted(
                chance.choice(fixed or pool) + chance.randint(-2, 2) * (not self.setting.domain) for _ in "ab"
            )
            sites = (
                sorted(
                    start + (end - start) * Fraction(step, 4 * named)
                    for step in chance.sample(range(4 * named + 1), named)
                )
                if named
                else []
            )
            if self.admits(row := (*sites, *chance.choices(pool, k=len(self) - named + extra))):
                yield row
