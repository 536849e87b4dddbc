"""Reading a setting as users write it, with numbers, ranges and symbolic sizes, into the settings it stands for."""

import math
import re
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, replace
from fractions import Fraction
from functools import lru_cache
from itertools import product
from typing import Any

from ..model import limits
from ..model.errors import InputError, choose
from ..model.number_lists import require_no_thousands
from ..model.setting import Domain, Setting, read_domain, read_sites
from .every_m import EveryMFamily
from .expression import Expression, constant, parse
from .family import Family, describe_sizes, with_parameters
from .names import Definitions, require_one_spelling, size_definitions, with_agents

FIELDS = ("n", "m", "k", "capacities", "domain", "sites", "where")
_RANGE = re.compile(r"(\d{1,30})\s*(?:\.\.\.?|…)\s*(\d{1,30})")
# Two numbers with something between them that people write for a range: 2-5, 2:5, 2 to 5, from 2 to 5, [2, 5].
_MISTYPED_RANGE = re.compile(
    r"(?i)(?:from\s*)?[\[({]?\s*(\d{1,30})\s*"
    r"(?P<between>[-−–—:~,;]+|->|\.{2,}=?|…|\. \.|to|through|thru|\s)"
    r"\s*(\d{1,30})\s*[\])}]?"
)


@dataclass(frozen=True)
class Sweep:
    """The settings that one written setting stands for, smallest first, with a description of them all."""

    settings: tuple[Setting | Family | EveryMFamily, ...]
    description: str
    where: Expression | None = None


def read_sweep(
    written: Setting | Mapping[str, Any],
    spend: Callable[[int], object] = int,
    known: Mapping[str, Expression] | None = None,
) -> Sweep:
    """Return the settings that a table of sizes stands for.

    `spend` is told how many combinations are about to be tried, and may refuse by raising. `known` has the numeric
    parameters, which the condition `where` may use.
    """
    if isinstance(written, Setting):
        return Sweep((written,), str(written))
    if not isinstance(written, Mapping):
        raise InputError(f"a setting is a table of {', '.join(FIELDS)}, not {written!r}")
    given = {choose("setting key", key, FIELDS): value for key, value in written.items() if value is not None}
    where = parse(given["where"], condition=True) if "where" in given else None
    domain, sites = read_domain(given.get("domain")), read_sites(given.get("sites"))
    choices = {name: _choices(name, value) for name, value in _written_sizes(given).items()}
    if "m" in choices and _is_symbolic_m(choices["m"][0]):
        return _every_m(choices, where, domain, given)
    spend(_work(choices, where))
    if where and known:
        where = with_parameters(where, known, _family(tuple(choices), next(product(*choices.values())), domain))
    families = [
        replace(_family(tuple(choices), row, domain), where=where, sites=sites) for row in product(*choices.values())
    ]
    formulas = [size for options in choices.values() for size in options if isinstance(size, Expression)]
    require_one_spelling((spelling for size in formulas for spelling in size.spellings), fixed=("n", "m"))
    settings = _settings(families, where)
    return Sweep(settings, _describe(given, families, where, domain), where)


def _written_sizes(given: Mapping[str, Any]) -> dict[str, Any]:
    """Return what was written for n, m, k and the capacities c1, c2, ..., as far as they are given."""
    sizes = {name: given[name] for name in ("n", "m", "k") if name in given}
    if "capacities" in given:
        if "k" in given:
            raise InputError("give either k or capacities, not both")
        sizes |= {f"c{j + 1}": entry for j, entry in enumerate(split_capacities(given["capacities"]))}
    if not sizes.keys() - {"m"}:
        raise InputError("the setting needs a size: give n, or m and k, or capacities")
    return sizes


def _is_symbolic_m(size: int | Expression) -> bool:
    return isinstance(size, Expression) and size.tree == ("name", "m")


def _work(choices: Mapping[str, Sequence[int | Expression]], where: Expression | None) -> int:
    """Return the number of combinations, counted several times over if the condition is long. Refuse too many."""
    combinations = math.prod(map(len, choices.values()))
    if combinations > limits.SWEEP_CANDIDATES:
        raise InputError(f"the ranges give more than the limit of {limits.SWEEP_CANDIDATES:,} combinations")
    if where is None:
        _require_few_settings(combinations)
        return combinations
    return combinations * (1 + where.extent.size // 40)


def _require_few_settings(count: int) -> None:
    if count > limits.SWEEP_SETTINGS:
        raise InputError(f"the ranges give more than the limit of {limits.SWEEP_SETTINGS:,} settings")


def _settings(families: Sequence[Family], where: Expression | None) -> tuple[Setting | Family, ...]:
    """Return the families, smallest first. One with no symbolic size becomes a setting, if the condition allows it."""
    if where:
        for family in {(family.names, family.m): family for family in families}.values():
            family.require_names(where)
    settings: list[Setting | Family] = []
    for family in families:
        if family.names:
            settings.append(family)
        elif family.allows({}):
            settings.append(family.at({}))
    if not settings:
        raise InputError(f"no size meets the condition {str(where)!r}")
    _require_few_settings(len(settings))
    settings.sort(key=lambda setting: (setting.n if isinstance(setting, Setting) else 0, setting.m))
    return tuple(dict.fromkeys(settings))


def _every_m(
    choices: Mapping[str, Sequence[int | Expression]],
    where: Expression | None,
    domain: Domain | None,
    given: Mapping[str, Any],
) -> Sweep:
    """Return the sweep for a symbolic m, which has one family for each choice of k."""
    full = str(given.get("n", "m*k")).replace(" ", "").lower() in ("m*k", "k*m")
    if len(choices["m"]) > 1 or "k" not in choices or "sites" in given or not full:
        raise InputError("where m is a name, give k and no other size or sites: there are then m·k agents")
    _require_few_settings(len(choices["k"]))
    families = [EveryMFamily(constant(k) if isinstance(k, int) else k, where, domain) for k in choices["k"]]
    for family in families:
        if family.k.names & {"m", "n"} or ("k" in family.k.names and family.k.tree != ("name", "k")):
            raise InputError("where m is a name, k may not depend on m, n or itself")
        if where:
            family.require_names(where)
    names = tuple(dict.fromkeys(name for family in families for name in family.names))
    return Sweep(
        tuple(dict.fromkeys(families)), describe_sizes({"k": _written(given["k"])}, names, where, domain), where
    )


def _describe(given: Mapping[str, Any], families: list[Family], where: Expression | None, domain: Domain | None) -> str:
    shown = {name: _written(given[name]) for name in ("n", "m", "k") if name in given}
    if "capacities" in given:
        shown["capacities"] = ",".join(map(_written, split_capacities(given["capacities"])))
    names = tuple(dict.fromkeys(name for family in families for name in family.names))
    return describe_sizes(shown, names, where, domain, families[0].sites)


def _written(value: Any) -> str:
    if isinstance(value, range) and value.step == 1:
        return f"{value.start}..{value.stop - 1}"
    return " or ".join(map(_written, value)) if isinstance(value, list | tuple | range) else str(value).strip().lower()


def split_capacities(capacities: Any) -> list[Any]:
    """Return what was written for each facility's capacity: a number, a range or a formula."""
    if isinstance(capacities, str):
        if len(capacities) > limits.EXPRESSION_LENGTH * 10:
            raise InputError(f"the capacities take more than the limit of {limits.EXPRESSION_LENGTH * 10:,} characters")
        require_no_thousands(capacities)
        # Commas inside brackets belong to a formula.
        capacities = re.split(r",(?![^()]*\))", capacities.strip().strip("[]"))
    entries = list(capacities) if isinstance(capacities, list | tuple) else [capacities]
    if not 1 <= len(entries) <= limits.FACILITIES:
        raise InputError(f"capacities must list from 1 to {limits.FACILITIES} facilities")
    return entries


def _choices(name: str, value: Any) -> Sequence[int | Expression]:
    """Return the values or formulas that one size may take."""
    if isinstance(value, str) and (ends := _RANGE.fullmatch(value.strip())):
        value = range(int(ends[1]), int(ends[2]) + 1)
    if isinstance(value, range | list | tuple):
        if not value:
            raise InputError(f"the range {_written(value)} for {name} is empty")
        if value[limits.SWEEP_CANDIDATES :]:
            raise InputError(f"the range for {name} has more than the limit of {limits.SWEEP_SETTINGS:,} values")
        if isinstance(value, range):
            return value
        parts = [_choices(name, entry) for entry in value]
        if sum(map(len, parts)) > limits.SWEEP_CANDIDATES:
            raise InputError(f"the range for {name} has more than the limit of {limits.SWEEP_SETTINGS:,} values")
        return [size for part in parts for size in part]
    if isinstance(value, str):
        _refuse_mistyped_range(name, value.strip())
    try:
        size = parse(value)
    except InputError as error:
        raise InputError(f"{name} must be a number, a range such as 2..5, or a name: {error}") from None
    if not size.names and not isinstance(size.value(Fraction), Fraction):
        raise InputError(f"{name} must be a positive whole number, not {size}")
    return [size]


def _refuse_mistyped_range(name: str, text: str) -> None:
    """Refuse text such as 2-5 or 2:5, and suggest 2..5. A difference that is a size, such as 5-2, is a formula."""
    found = _MISTYPED_RANGE.fullmatch(text)
    if found is None:
        return
    first, second = int(found[1]), int(found[3])
    if found["between"] in ("-", "−", "–") and first > second:
        return
    suggestion = f"{min(first, second)}..{max(first, second)}"
    raise InputError(
        f"{name} must be a number, a range or a name, not {text!r}; did you mean {suggestion}? "
        "A range is written with two dots, and includes both ends"
    )


@lru_cache(maxsize=4096)  # the claims of one file tend to share their ranges
def _family(fields: tuple[str, ...], chosen: tuple[int | Expression, ...], domain: Domain | None) -> Family:
    """Return the family for one choice of each size. Names of other sizes are written out; the rest are symbolic."""
    given = zip(fields, chosen, strict=True)
    sizes = with_agents({name: constant(size) if isinstance(size, int) else size for name, size in given})
    listed = [name for name in sizes if name not in ("n", "m", "k")]
    sizes_alone = not any(size.names for size in sizes.values())
    resolve = Definitions({} if sizes_alone else size_definitions(sizes)).resolve
    facilities = resolve(sizes.get("m") or constant(len(listed) or 1))
    if facilities.names:
        raise InputError("m must be a number, a range, or the name m")
    m = facilities.value(Fraction)
    if not isinstance(m, Fraction) or m != int(m) or not 1 <= m <= limits.FACILITIES:
        raise InputError(f"m must be a whole number from 1 to the limit of {limits.FACILITIES}, not {facilities}")
    if listed and len(listed) != m:
        raise InputError(f"m is {m}, but {len(listed)} capacities are given")
    capacities = (resolve(sizes["k"]),) * int(m) if "k" in sizes else tuple(resolve(sizes[name]) for name in listed)
    family = Family((), int(m), resolve(sizes["n"]) if "n" in sizes else None, capacities or None, None, domain)
    names = tuple(dict.fromkeys(name for size in (family.n, *capacities) if size for name in sorted(size.names)))
    return replace(family, names=names)
