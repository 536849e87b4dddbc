"""Reading the claims that are closed forms."""

from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass
from fractions import Fraction
from typing import Any

from ..closed_forms.statements import Group, Instance, Statement
from ..model.errors import InputError, choose
from ..model.optimum import Total
from ..model.toml_table import TomlTable
from ..sizes.expression import Expression, constant, parse
from ..sizes.names import Definitions, require_one_spelling, size_definitions, with_agents
from ..sizes.sweep import split_capacities

FormulaOf = Callable[[str], Expression]  # the formula of another claim, by its id
_GROUP_KEYS = ("size", "at", "served_at", "optimum_at")
_MOST_NAMES = 6


@dataclass(frozen=True)
class ClaimNames:
    """The names that `let` and an instance's setting define. Where both define one, `twice` has the two formulas."""

    definitions: Definitions
    sizes: dict[str, Expression]
    twice: dict[str, tuple[Expression, Expression]]
    defined: set[str]
    spellings: set[str]


def claim_names(entry: TomlTable, formula_of: FormulaOf) -> ClaimNames:
    """`@id` stands for another claim's formula, so that a comparison is about the very formula proved there."""
    lets: dict[str, Expression] = {}
    spellings: set[str] = set()
    for written, value in entry.table("let").items():
        name, refers = _read_name(written), isinstance(value, str) and value.strip().startswith("@")
        if name in lets:
            raise InputError(f"let defines {name} twice; capitals do not count")
        lets[name] = formula_of(" ".join(value.strip()[1:].split())) if refers else parse(value)
        spellings |= {each for each in lets[name].spellings if not refers or each.lower() in lets[name].names}
    sizes = _read_sizes(entry) if "groups" in entry else {}
    spellings.update(*(size.spellings for size in sizes.values()))
    own = Definitions(lets)
    in_sizes = {name for size in sizes.values() for name in own.resolve(size).names}
    tied = size_definitions(sizes, in_sizes | (_own_names(entry, own) & {"c", "k"})) if sizes else {}
    definitions = Definitions(tied | lets)
    # c and c1 are names of convenience, which `let` may take for something else.
    both = [name for name in lets if name in tied and (name in sizes or name in ("n", "m"))]
    twice = {name: (definitions.resolve(lets[name]), definitions.resolve(tied[name])) for name in both}
    return ClaimNames(definitions, sizes, twice, {*lets, *tied}, spellings)


def _own_names(entry: TomlTable, lets: Definitions) -> set[str]:
    """The names that an instance's groups use as parameters. One that changes their total, and that no condition
    mentions, can only be a size of the setting."""
    groups = [list(map(lets.resolve, group)) for group in _read_groups(entry)]
    conditioned = lets.resolve(parse(entry.required("where"), condition=True)).names if "where" in entry else ()

    def total(larger: str) -> Any:
        with suppress(InputError):
            return sum(group[0].value(lambda name: Fraction(2520 * (1 + (name == larger)))) for group in groups)

    used = {name for group in groups for each in group for name in each.names}
    return {name for name in used if name in conditioned or len(used) > 2 * _MOST_NAMES or total(name) == total("")}


def _read_name(written: str) -> str:
    if (tree := parse(written).tree)[0] != "name":
        raise InputError(f"{written!r} is not a name")
    return str(tree[1])


def _read_sizes(entry: TomlTable) -> dict[str, Expression]:
    given = TomlTable(entry.required("setting"), ("n", "m", "k", "capacities"), "setting key").values
    if not given.keys() - {"m"}:
        raise InputError("the setting needs a size: give n, or m and k, or capacities")
    if "k" in given and "capacities" in given:
        raise InputError("give either k or capacities, not both")
    listed = split_capacities(given.pop("capacities")) if "capacities" in given else []
    given |= {f"c{j}": each for j, each in enumerate(listed, 1)}
    return with_agents({name: parse(size) for name, size in given.items()})


def _read_groups(entry: TomlTable) -> list[list[Expression]]:
    groups = (
        [TomlTable(group, _GROUP_KEYS, "group key") for group in entry.several("groups")] if "groups" in entry else []
    )
    return [[parse(group.required(key)) for key in _GROUP_KEYS] for group in groups]


def read_statement(entry: TomlTable, kind: str, formula_of: FormulaOf) -> Statement:
    names = claim_names(entry, formula_of)
    formulas = [formula for pair in names.twice.values() for formula in pair]

    def read(written: Any, condition: bool = False) -> Expression:
        formulas.append(names.definitions.resolve(formula := parse(written, condition)))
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
    if (
        names.sizes.keys() <= {"n", "k"}
        and names.sizes
        and "m" in map(str.lower, names.spellings | {*(where.spellings if where else ())})
    ):
        raise InputError("the claim uses m, the number of facilities, which the setting does not give")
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


def _read_instance(entry: TomlTable, names: ClaimNames, read: Callable[[Any], Expression]) -> Instance:
    entry.required("groups")
    described = tuple(Group(*map(read, group)) for group in _read_groups(entry))
    sizes = {name: read(size) for name, size in names.sizes.items()}
    listed = tuple(size for name, size in sizes.items() if name not in ("n", "m", "k"))
    m = sizes.get("m") or constant(len(listed) or 1)
    return Instance(
        described, Total(choose("cost", entry.required("cost"), list(Total))), sizes.get("n"), m, sizes.get("k"), listed
    )


def _read_limit(entry: TomlTable) -> tuple[str, bool]:
    limit = [(_read_name(name), str(point).strip().lower()) for name, point in entry.table("limit").items()]
    if len(limit) > 1 or any(point not in ("0", "0.0", "inf") for _, point in limit):
        raise InputError('limit takes one name, which tends to 0 or to "inf"')
    return (limit[0][0], limit[0][1] == "inf") if limit else ("", False)
