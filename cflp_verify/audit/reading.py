"""Reading a claims file. A fault in one claim becomes that claim's problem, and the others still run."""

import re
from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path
from typing import Any

from ..model import limits
from ..model.errors import InputError, KnownNames, choose, describe_surprise, unknown_name
from ..model.finding import Verdict
from ..model.toml_table import TomlTable
from ..questions.game_spec import GAME_KEYS, names_a_function, read_game_spec, read_objective
from ..questions.kinds import KINDS
from ..questions.kinds.properties import HasProperty
from ..questions.kinds.spellings import properties_meant
from ..questions.kinds.statements import ClosedForm
from ..questions.params import WrittenParams
from ..questions.question import ClaimContext
from ..questions.requests import Request, as_names, requests_for
from ..questions.sources import BUILT_IN_MECHANISMS, FunctionSource, source_of
from ..sizes.expression import Expression, parse
from ..sizes.family import size_names
from ..sizes.sweep import FIELDS, Sweep, read_sweep
from .claim import Claim
from .document import read_document
from .statements import claim_names, read_statement

_COMMON = ("id", "says", "headline", "property", "expect", "status", "mended", "table", "where")
_ON_SETTINGS = ("mechanism", "params", "setting", "sites", "thorough", "thorough_setting", *GAME_KEYS)
_CLOSED_FORMS = ("formula", "instance")
_KEYS: dict[str, tuple[str, ...]] = {
    **{name: (*_ON_SETTINGS, *kind.claim_keys) for name, kind in KINDS.items()},
    "formula": ("holds", "formula", "equals", "let", "limit"),
    "instance": ("mechanism", "params", "setting", "groups", "cost", "equals", "let", "limit"),
}
_ALL_KEYS = {*_COMMON, *(key for keys in _KEYS.values() for key in keys)}
_FORMULA_KEYS = ("equals", "at_most", "at_least")
_LONGEST_REFERENCE = 100
_STATUS = {
    Verdict.PROVED: "holds",
    Verdict.REFUTED: "refuted",
    Verdict.NOT_FORCED: "not forced",
    Verdict.ERROR: "refused",
}


def read_claims(path: Path, thorough: bool = False) -> list[Claim]:
    try:
        return _ClaimsFile(path, thorough).claims()
    except InputError as error:
        return [Claim(path.name, str(path), problem=str(error))]


class _TooLarge(InputError):
    """The whole file is refused."""


class _ClaimsFile:
    def __init__(self, path: Path, thorough: bool) -> None:
        self._path, self._thorough = path, thorough
        self._tables, self._settings = read_document(path)
        self._setting_named = KnownNames("setting", self._settings)
        self._by_id = {_id_of(table): table for _, table in reversed(self._tables)}
        self._formulas: dict[str, Expression | InputError] = {}
        self._referring: list[str] = []
        self._work = 0

    def claims(self) -> list[Claim]:
        claims: dict[str, Claim] = {}
        for index, (place, table) in enumerate(self._tables):
            name = _id_of(table) or f"claim-{index + 1}"
            try:
                if name in claims:
                    name, taken = f"{name}#{index + 1}", name
                    raise InputError(f"the id {taken!r} is already used at {claims[taken].place}")
                claims[name] = self._claim(name, place, TomlTable(table, _ALL_KEYS))
            except _TooLarge:
                raise
            except Exception as error:
                cause = error if isinstance(error, InputError) else describe_surprise(error)
                claims[name] = Claim(name, place, problem=f"{place}: claim {name!r}: {cause}")
        return list(claims.values())

    def _spend(self, settings: int) -> None:
        self._work += settings
        if self._work > limits.SETTINGS_PER_FILE:
            raise _TooLarge(
                f"{self._path} has more than the limit of {limits.SETTINGS_PER_FILE:,} settings and results; split it"
            )

    def _claim(self, name: str, place: str, entry: TomlTable) -> Claim:
        axioms = {
            each.strip(): source_of(each, None, self._path.parent)
            for each in entry.several("property")
            if isinstance(each, str) and names_a_function(each)
        }
        written = [str(each).strip() for each in entry.several("property")]
        kinds = [kind for each in written for kind in ([each] if each in axioms else properties_meant(each, _KEYS))]
        for kind in kinds:
            for key in entry.values.keys() - {*_COMMON, *_KEYS.get(kind, _KEYS["truthful"])}:
                raise InputError(f"the key {key!r} does not apply to the property {kind!r}")
        expect = Verdict(choose("value of expect", entry.text("expect") or "proved", _STATUS))
        table = tuple(map(str, entry.several("table"))) if "table" in entry else ()
        if len(table) not in (0, 2):
            raise InputError("table must name a row and a column")
        if kinds[0] in _CLOSED_FORMS:
            statement = read_statement(entry, kinds[0], self._formula_of)
            sources: list[FunctionSource | None] = (
                [*self._sources(entry, "mechanism")] if "mechanism" in entry else [None]
            )
            requests = [Request(source, statement, ClosedForm(kinds[0])).sized() for source in sources]
            covers = str(statement)
        else:
            requests, covers = self._on_settings(entry, kinds, tuple(axioms.values()))
        formula = next((entry.formula(key) for key in _FORMULA_KEYS if key in entry), "")
        status = entry.text("status") or _STATUS[expect]
        return Claim(
            name,
            place,
            entry.text("says"),
            expect,
            status,
            entry.text("mended"),
            covers,
            formula,
            table,
            "",
            tuple(requests),
            entry.text("headline"),
        )

    def _on_settings(
        self, entry: TomlTable, kinds: list[str], axioms: tuple[FunctionSource, ...]
    ) -> tuple[list[Request], str]:
        """The requests, and what they cover in words."""
        folder, params = self._path.parent, _params(entry)
        sweeps = list(self._sweeps(entry))
        settings = dict.fromkeys(setting for sweep in sweeps for setting in sweep.settings)
        if len(settings) > limits.SWEEP_SETTINGS:
            raise InputError(f"the claim has more than the limit of {limits.SWEEP_SETTINGS:,} settings")
        named = {key: entry.text(key) for key in ("preference", "objective", "cost", "given") if key in entry}
        game_spec = replace(read_game_spec(entry.values | named, params, folder), axioms=axioms)
        context = ClaimContext(
            folder,
            params,
            read_objective(named.get("objective"), named.get("cost"), folder),
            entry.flag("additive"),
            self._spend,
        )
        questions = [KINDS.get(kind, HasProperty).from_claim(kind, entry, context) for kind in kinds]
        default = questions[0].default_source(params)
        sources = [default] if default else self._sources(entry, questions[0].function_role, questions[0].built_ins)
        self._spend((len(sources) * len(settings) + 10 * ("other" in entry)) * len(questions))
        where = " ".join(str(sweep.where or "") for sweep in sweeps)
        conditions = ", ".join(dict.fromkeys(each for question in questions for each in question.conditions))
        covers = "; ".join(filter(None, [*(sweep.description for sweep in sweeps), str(game_spec), conditions]))
        return requests_for(sources, settings, questions, entry.flag("direct"), game_spec, where), covers

    def _sources(self, entry: TomlTable, key: str, built_ins: str = BUILT_IN_MECHANISMS) -> list[FunctionSource]:
        self._spend(10 * len(entry.several(key)))  # each needs a worker of its own
        return [source_of(target, _params(entry), self._path.parent, built_ins) for target in entry.several(key)]

    def _sweeps(self, entry: TomlTable) -> Iterator[Sweep]:
        """A setting is a table, or the name of one under [settings]. The claim's own `where` narrows it."""
        more = entry.several("thorough_setting") if self._thorough and "thorough_setting" in entry else []
        for written in (*entry.several("setting"), *more):
            label = self._setting_named(written) if isinstance(written, str) else ""
            fields = TomlTable(self._settings[label] if label else written, (*FIELDS, "thorough"), "setting key")
            larger = fields.table("thorough") | entry.table("thorough") if self._thorough else {}
            given = {key: value for key, value in fields.values.items() if key != "thorough"}
            given |= TomlTable(larger, FIELDS, "setting key").values
            given |= {"sites": entry.values["sites"]} if "sites" in entry else {}
            conditions = [str(where) for where in (given.get("where"), entry.text("where")) if where]
            if len(conditions) > 1:
                conditions = [
                    f"({where})" if re.search(r"\b(or|if)\b", where.lower()) else where for where in conditions
                ]
            sweep = read_sweep(given | {"where": ", ".join(conditions) or None}, self._spend, as_names(_params(entry)))
            yield replace(sweep, description=_labelled(label, given, sweep)) if label else sweep

    def _formula_of(self, name: str) -> Expression:
        """A claim's formula, with that claim's own definitions put in."""
        if name not in self._by_id:
            raise InputError(unknown_name("claim", name, self._by_id))
        if name in self._referring or len(self._referring) > _LONGEST_REFERENCE:
            cycle = " -> ".join([*self._referring[-8:], name])
            raise InputError(
                f"the references {cycle} " + ("form a cycle" if name in self._referring else "go too deep")
            )
        if name not in self._formulas:
            self._referring.append(name)
            try:
                self._formulas[name] = self._own_formula(name)
            except InputError as error:
                self._formulas[name] = error
            finally:
                self._referring.pop()
        if isinstance(found := self._formulas[name], InputError):
            raise InputError(str(found))
        return found

    def _own_formula(self, name: str) -> Expression:
        entry = TomlTable(self._by_id[name], _ALL_KEYS)
        key = next((key for key in _FORMULA_KEYS if key in entry), None)
        if key is None:
            raise InputError(f"the claim {name!r} has no formula")
        formula = claim_names(entry, self._formula_of).definitions.resolve(parse(entry.formula(key)))
        known = {key: value for key, value in as_names(_params(entry)).items() if key in formula.names}
        scopes = (
            (scope for sweep in self._sweeps(entry) for scope in sweep.settings) if known and "setting" in entry else ()
        )
        sizes = {*size_names(limits.FACILITIES), *(size for scope in scopes for size in getattr(scope, "names", ()))}
        for key in sorted(known.keys() & sizes):
            raise InputError(f"in the claim {name!r}, {key} may be a size or a parameter; rename the parameter")
        formula = formula.replacing(known)
        # The sizes of a setting have one meaning, however they are spelt.
        return replace(formula, spellings=frozenset()) if "setting" in entry else formula


def _params(entry: TomlTable) -> dict[str, Any]:
    return WrittenParams(entry.table("params").items())


def _labelled(label: str, given: dict[str, Any], sweep: Sweep) -> str:
    """A named setting is described by its name and its n or, where that would seem to cover more, in full."""
    size = str(given.get("n", ""))
    if sweep.where or (size and given.keys() & {"k", "capacities", "domain", "sites"}):
        return f"{label}: {sweep.description}"
    return label + (", every size" if size == "n" else f", n = {size}" if size else "")


def _id_of(table: object) -> str:
    entries = table.items() if isinstance(table, dict) else ()
    return next((" ".join(str(value).split()) for key, value in entries if key.strip().lower() == "id"), "")
