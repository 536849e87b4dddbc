"""Reads the claims that are closed forms: those of the kinds `formula` and `instance`."""

from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass
from fractions import Fraction
from typing import Any

from ..closed_forms.statements import Instance, StatedGroup, Statement
from ..model.errors import InputError, choose
from ..model.optimum import Total
from ..model.toml_table import TomlTable
from ..sizes.expression import Expression, constant, parse
from ..sizes.names import Definitions, require_one_spelling, size_definitions, with_agents
from ..sizes.sweep import split_capacities

FormulaOf = Callable[[str], Expression]  # the formula of another claim, by its id
_GROUP_KEYS = ("size", "at", "served_at", "optimum_at")
_MOST_NAMES = 6
_SAMPLE_SIZE = Fraction(2520)  # divisible by 1 to 10, so that rounding seldom matters


@dataclass(frozen=True)
class ClaimNames:
    """The names that a claim defines, by `let` and by an instance's setting."""

    definitions: Definitions
    sizes: dict[str, Expression]  # those that an instance's setting gives
    twice: dict[str, tuple[Expression, Expression]]  # both formulas of a name that `let` and the setting define
    defined: set[str]
    spellings: set[str]  # the names as they were written, with their capitals


def claim_names(entry: TomlTable, formula_of: FormulaOf) -> ClaimNames:
    """Return the names that a claim defines, by `let` and by an instance's setting."""
    lets, spellings = _read_lets(entry, formula_of)
    sizes = _read_sizes(entry) if "groups" in entry else {}
    spellings.update(*(size.spellings for size in sizes.values()))
    by_let = Definitions(lets)
    by_setting: dict[str, Expression] = {}
    if sizes:
        in_sizes = {name for size in sizes.values() for name in by_let.resolve(size).names}
        by_setting = size_definitions(sizes, in_sizes | (_free_in_groups(entry, by_let) & {"c", "k"}))
    definitions = Definitions(by_setting | lets)
    # c and c1 are names of convenience, which `let` may take for something else.
    both = [name for name in lets if name in by_setting and (name in sizes or name in ("n", "m"))]
    twice = {name: (definitions.resolve(lets[name]), definitions.resolve(by_setting[name])) for name in both}
    return ClaimNames(definitions, sizes, twice, {*lets, *by_setting}, spellings)


def _read_lets(entry: TomlTable, formula_of: FormulaOf) -> tuple[dict[str, Expression], set[str]]:
    """Return the formulas that `let` defines, and the names in them as they were written.

    `@id` stands for another claim's formula, so that a comparison is about the very formula that is proved there.
    """
    lets: dict[str, Expression] = {}
    spellings: set[str] = set()
    for written, value in entry.table("let").items():
        name = _read_name(written)
        if name in lets:
            raise InputError(f"let defines {name} twice; capitals do not count")
        if isinstance(value, str) and value.strip().startswith("@"):
            lets[name] = formula_of(" ".join(value.strip()[1:].split()))
            # The names that the other claim defines for itself are gone from its formula, and cannot clash.
            spellings |= {each for each in lets[name].spellings if each.lower() in lets[name].names}
        else:
            lets[name] = parse(value)
            spellings |= lets[name].spellings
    return lets, spellings


def _free_in_groups(entry: TomlTable, lets: Definitions) -> set[str]:
    """Return the names that an instance's groups use as parameters of their own.

    A name that changes the number of agents, and that no condition mentions, can only be a size of the setting.
    """
    groups = [list(map(lets.resolve, group)) for group in _read_groups(entry)]
    conditioned = lets.resolve(parse(entry.required("where"), condition=True)).names if "where" in entry else ()

    def agents(doubled: str) -> Any:
        """Return the number of agents at a sample point at which one name is doubled, or None if it is undefined."""

        def value_of(name: str) -> Fraction:
            return 2 * _SAMPLE_SIZE if name == doubled else _SAMPLE_SIZE

        with suppress(InputError):
            return sum(size.value(value_of) for size, *_ in groups)

    used = {name for group in groups for each in group for name in each.names}
    if len(used) > 2 * _MOST_NAMES:  # the claim will be refused, and testing each name would take quadratic time
        return used
    return {name for name in used if name in conditioned or agents(name) == agents("")}


def _read_name(written: str) -> str:
    if (tree := parse(written).tree)[0] != "name":
        raise InputError(f"{written!r} is not a name")
    return str(tree[1])


def _read_sizes(entry: TomlTable) -> dict[str, Expression]:
    """Return the sizes that an instance's setting gives, with its capacities as c1, c2 and so on."""
    given = TomlTable(entry.required("setting"), ("n", "m", "k", "capacities"), "setting key").values
    if not given.keys() - {"m"}:
        raise InputError("the setting needs a size: give n, or m and k, or capacities")
    if "k" in given and "capacities" in given:
        raise InputError("give either k or capacities, not both")
    listed = split_capacities(given.pop("capacities")) if "capacities" in given else []
    given |= {f"c{j}": each for j, each in enumerate(listed, 1)}
    return with_agents({name: parse(size) for name, size in given.items()})


def _read_groups(entry: TomlTable) -> list[list[Expression]]:
    """Return the four formulas of each group, in the order of `_GROUP_KEYS`."""
    if "groups" not in entry:
        return []
    groups = [TomlTable(group, _GROUP_KEYS, "group key") for group in entry.several("groups")]
    return [[parse(group.required(key)) for key in _GROUP_KEYS] for group in groups]


def read_statement(entry: TomlTable, kind: str, formula_of: FormulaOf) -> Statement:
    """Return the statement of a `formula` or `instance` claim, with all its definitions put in."""
    names = claim_names(entry, formula_of)
    formulas = [formula for pair in names.twice.values() for formula in pair]

    def read(written: Any, condition: bool = False) -> Expression:
        formula = parse(written, condition)
        formulas.append(names.definitions.resolve(formula))
        names.spellings.update(formula.spellings)
        return formulas[-1]

    stated: Expression | Instance
    if kind == "instance":
        stated = _read_instance(entry, names, read)
    elif "holds" in entry:
        if any(key in entry for key in ("formula", "equals", "limit")):
            raise InputError("give either holds, or formula and equals")
        stated = read(entry.required("holds"), condition=True)
    else:
        stated = read(entry.required("formula"))
    equals = None if "holds" in entry else read(entry.required("equals"))
    require_one_spelling(names.spellings)
    where = read(entry.required("where"), condition=True) if "where" in entry else None
    require_one_spelling(where.spellings if where else ())
    _require_m_is_given(names, where)
    limit, to_infinity = _read_limit(entry)
    if limit in names.defined:
        raise InputError(f"{limit} tends to a limit, so it cannot also be defined")
    if limit and not any(limit in formula.names for formula in formulas):
        raise InputError(f"{limit} tends to a limit, but no formula uses it")
    sizes = stated.sizes if isinstance(stated, Instance) else []
    if any(limit in each.names for each in (equals, where, *sizes) if each):
        raise InputError(f"{limit} tends to a limit, so it cannot stand in equals, where or a size")
    free = sorted({name for formula in formulas for name in formula.names} - {limit})
    if len(free) > _MOST_NAMES:
        raise InputError(f"a closed form has more than the limit of {_MOST_NAMES} names")
    return Statement(stated, equals, tuple(free), where, limit, to_infinity, tuple(formulas), names.twice)


def _require_m_is_given(names: ClaimNames, where: Expression | None) -> None:
    """Raise an InputError if an instance uses m while its setting leaves that at the default, 1."""
    leaves_m_out = bool(names.sizes) and names.sizes.keys() <= {"n", "k"}
    spellings = names.spellings | set(where.spellings if where else ())
    if leaves_m_out and "m" in map(str.lower, spellings):
        raise InputError("the claim uses m, the number of facilities, which the setting does not give")


def _read_instance(entry: TomlTable, names: ClaimNames, read: Callable[[Any], Expression]) -> Instance:
    entry.required("groups")
    described = tuple(StatedGroup(*map(read, group)) for group in _read_groups(entry))
    sizes = {name: read(size) for name, size in names.sizes.items()}
    listed = tuple(size for name, size in sizes.items() if name not in ("n", "m", "k"))
    m = sizes.get("m") or constant(len(listed) or 1)
    return Instance(
        described, Total(choose("cost", entry.required("cost"), list(Total))), sizes.get("n"), m, sizes.get("k"), listed
    )


def _read_limit(entry: TomlTable) -> tuple[str, bool]:
    """Return the name that tends to a limit, which is empty if there is none, and whether it tends to infinity."""
    written = [(_read_name(name), str(point).strip().lower()) for name, point in entry.table("limit").items()]
    if not written:
        return "", False
    name, point = written[0]
    if len(written) > 1 or point not in ("0", "0.0", "inf"):
        raise InputError('limit takes one name, which tends to 0 or to "inf"')
    return name, point == "inf"
