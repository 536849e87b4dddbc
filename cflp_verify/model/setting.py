"""Reading, checking and describing a setting: its sizes, its capacities, its domain and its sites."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from fractions import Fraction
from typing import Any

from . import limits
from .errors import InputError, UnsupportedSetting
from .number_lists import split_numbers
from .numbers import Profile, read_number, read_profile

Domain = tuple[Fraction, Fraction]
Sites = tuple[Any, ...]  # fractions and names; empty where a facility may stand anywhere


def read_domain(written: object) -> Domain | None:
    """Read the two ends of the interval in which reports lie. None stands for the whole line."""
    if written is None:
        return None
    ends = read_profile(written)
    if len(ends) != 2 or ends[0] >= ends[1]:
        raise InputError(f"a domain is two numbers, the smaller first, such as 0,1; got {written!r}")
    return ends[0], ends[1]


def read_sites(written: object) -> Sites:
    """Read the places where facilities may stand: numbers, or names that stand for every ascending choice."""
    if written is None:
        return ()
    entries = split_numbers(written) if isinstance(written, str) else written
    if not isinstance(entries, Iterable):
        entries = [entries]
    sites = [
        entry.strip() if isinstance(entry, str) and entry.strip().isidentifier() else read_number(entry, "site")
        for entry in entries
    ]
    numbers = [site for site in sites if isinstance(site, Fraction)]
    if not 0 < len(sites) <= limits.SITES:
        raise InputError(f"give from 1 to {limits.SITES} sites")
    if len(numbers) == len(sites):
        return tuple(sorted(set(numbers)))
    if len(set(sites)) < len(sites) or numbers != sorted(numbers):
        raise InputError(f"sites with names must be distinct and ascend, unlike {', '.join(map(str, sites))}")
    return tuple(sites)


def describe_sites(sites: Sites) -> str:
    named = any(isinstance(site, str) for site in sites)
    return f"all sites {' < '.join(map(str, sites))}" if named else f"sites = {','.join(map(str, sites))}"


def _count(name: str, value: object, limit: int) -> int:
    """Return the value, once it is seen to be a whole number from 1 to the limit."""
    if isinstance(value, bool) or not isinstance(value, int) or value < 1:
        raise InputError(f"{name} must be a positive whole number, not {value!r}")
    if value > limit:
        raise InputError(f"{name} = {value:,} is above the limit of {limit:,}")
    return value


@dataclass(frozen=True, init=False)
class Setting:
    """The sizes of a problem: how many agents and facilities there are, and how many agents each can serve.

    A mechanism gets the setting as its second argument. Give `n`, or `m` and `k`, or `capacities`.

    Args:
        n: The number of agents. With capacities, the default is their sum.
        m: The number of facilities. The default is the number of capacities, or else 1.
        capacities: The capacity of each facility. With neither this nor `k`, each facility can serve all n agents.
        domain: The two ends of the interval in which reports lie. The default is the whole line.
        k: One capacity for all the facilities.
        sites: The only places where facilities may stand. The default is anywhere.

    Attributes:
        capacitated: Whether `k` or `capacities` was given.

    Raises:
        InputError: If a size is no positive whole number, or the sizes contradict each other.

    Examples:
        >>> from cflp_verify import Setting
        >>> setting = Setting(m=3, k=4)
        >>> setting.n, setting.capacities
        (12, (4, 4, 4))
        >>> print(Setting(n=7, capacities=(4, 3), domain=(0, 1)))
        n = 7, capacities = 4,3, domain = 0,1
    """

    n: int
    m: int
    capacities: tuple[int, ...]
    domain: Domain | None
    capacitated: bool
    sites: Sites

    def __init__(
        self,
        n: int | None = None,
        m: int | None = None,
        capacities: Sequence[int] | None = None,
        domain: object = None,
        *,
        k: int | None = None,
        sites: object = None,
    ) -> None:
        if k is not None and capacities is not None:
            raise InputError("give either k or capacities, not both")
        if m is None:
            m = 1 if capacities is None else len(capacities)
        m = _count("m", m, limits.FACILITIES)
        if k is not None:
            capacities = [_count("k", k, limits.AGENTS)] * m
        if capacities is None:
            if n is None:
                raise InputError("the setting needs a size: give n, or m and k, or capacities")
            sizes = (_count("n", n, limits.AGENTS),) * m
        else:
            sizes = tuple(_count("a capacity", capacity, limits.AGENTS) for capacity in capacities)
        n = _count("n", sum(sizes) if n is None else n, limits.AGENTS)
        if len(sizes) != m:
            raise InputError(f"m is {m}, but {len(sizes)} capacities are given")
        if sum(sizes) < n:
            raise InputError(f"capacities {','.join(map(str, sizes))} serve only {sum(sizes)} of the {n} agents")
        if isinstance(sites, tuple) and not sites:  # as another setting holds "no sites"
            sites = None
        vars(self).update(n=n, m=m, capacities=sizes, domain=read_domain(domain), capacitated=capacities is not None)
        vars(self).update(sites=read_sites(sites))

    def changed(self, **fields: Any) -> "Setting":
        """Return a copy with these fields replaced. It is not checked, so its sizes and sites may be symbolic."""
        setting = Setting.__new__(Setting)
        vars(setting).update(vars(self) | fields)
        return setting

    def with_agents(self, n: int) -> "Setting":
        """Return the same setting for n agents. Only one without capacities can change its n."""
        if n != self.n and self.capacitated:
            raise InputError(f"with capacities, a profile must have the setting's {self.n} agents, not {n}")
        return self if n == self.n else self.changed(n=_count("n", n, limits.AGENTS), capacities=(n,) * self.m)

    @property
    def named_sites(self) -> list[str]:
        """The sites that are given as names, and so take every value."""
        return [site for site in self.sites if isinstance(site, str)]

    @property
    def k(self) -> int:
        """The common capacity. Reading it refuses a setting whose capacities differ."""
        first = self.capacities[0]
        self.require(all(other == first for other in self.capacities), "setting.k needs equal capacities")
        return first

    @property
    def in_equal_blocks(self) -> bool:
        """Whether the facilities have one capacity k, and n = m·k."""
        return all(other == self.capacities[0] for other in self.capacities) and self.n == sum(self.capacities)

    def require(self, condition: bool, sentence: str) -> None:
        """Refuse this setting, in the given words, unless the condition holds."""
        if not condition:
            raise UnsupportedSetting(sentence)

    def admits(self, profile: Profile) -> bool:
        """Return whether every position lies in the domain."""
        return self.domain is None or (self.domain[0] <= min(profile) and max(profile) <= self.domain[1])

    def check_profile(self, profile: Profile) -> None:
        """Raise an `InputError` unless the profile has n positions, all in the domain."""
        if len(profile) != self.n:
            raise InputError(f"the profile has {len(profile)} positions, but the setting has {self.n} agents")
        if self.domain and not self.admits(profile):
            raise InputError(f"the profile leaves the domain [{self.domain[0]}, {self.domain[1]}]")

    def _fields(self) -> dict[str, str]:
        if not self.capacitated:
            fields = {"n": str(self.n), "m": str(self.m)}
        elif len(set(self.capacities)) == 1 and self.n == sum(self.capacities):
            fields = {"m": str(self.m), "k": str(self.k)}
        else:
            fields = {"n": str(self.n), "capacities": ",".join(map(str, self.capacities))}
        if self.sites:
            fields["sites"] = ",".join(map(str, self.sites))
        if self.domain:
            fields["domain"] = f"{self.domain[0]},{self.domain[1]}"
        return fields

    def flags(self) -> list[str]:
        """Return the command-line words that give this setting."""
        words = []
        for name, value in self._fields().items():
            words += [f"-{name}" if len(name) == 1 else f"--{name}", value]
        return words

    def to_json(self) -> dict[str, Any]:
        domain = {"domain": [str(end) for end in self.domain]} if self.domain else {}
        sites = {"sites": [str(site) for site in self.sites]} if self.sites else {}
        return {"n": self.n, "m": self.m, "capacities": list(self.capacities), **domain, **sites}

    def __str__(self) -> str:
        fields = (
            describe_sites(self.sites) if name == "sites" else f"{name} = {value}"
            for name, value in self._fields().items()
        )
        return ", ".join(fields)
