"""Reads a claims file. A fault in one claim becomes that claim's `problem`, and the others still run."""

import re
from collections.abc import Collection, Iterator, Sequence
from dataclasses import replace
from pathlib import Path
from typing import Any

from ..model import limits
from ..model.errors import InputError, KnownNames, choose, describe_surprise, unknown_name
from ..model.finding import Verdict
from ..model.toml_table import TomlTable
from ..questions.certifying.wishes import EvidenceWanted
from ..questions.game_spec import GAME_KEYS, names_a_function, read_game_spec, read_objective
from ..questions.kinds import KINDS
from ..questions.kinds.properties import HasProperty
from ..questions.kinds.spellings import properties_meant
from ..questions.kinds.statements import ClosedForm
from ..questions.params import WrittenParams
from ..questions.question import ClaimContext
from ..questions.requests import Request, numeric_params, requests_for
from ..questions.sources import BUILT_IN_MECHANISMS, FunctionSource, source_of
from ..sizes.expression import Expression, parse
from ..sizes.family import size_names
from ..sizes.sweep import FIELDS, Sweep, read_sweep
from .claim import Claim
from .document import read_document
from .statements import claim_names, read_statement

_EVIDENCE = ("certify", "export_lean", "latex")
# The keys that every claim may have, and those of every claim about a mechanism or an adversary in settings.
_COMMON = ("id", "says", "headline", "property", "expect", "status", "mended", "table", "where", *_EVIDENCE)
_ON_SETTINGS = ("mechanism", "params", "setting", "sites", "thorough", "thorough_setting", *GAME_KEYS)
_CLOSED_FORMS = ("formula", "instance")
# The further keys of each kind of claim.
_KEYS: dict[str, tuple[str, ...]] = {
    **{name: (*_ON_SETTINGS, *kind.claim_keys) for name, kind in KINDS.items()},
    "formula": ("holds", "formula", "equals", "let", "limit"),
    "instance": ("mechanism", "params", "setting", "groups", "cost", "equals", "let", "limit"),
}
_ALL_KEYS = {*_COMMON, *(key for keys in _KEYS.values() for key in keys)}
_FORMULA_KEYS = ("equals", "at_most", "at_least")
_LONGEST_REFERENCE = 100  # how deep "@id" references may go
_WORK_PER_FUNCTION = 10  # each function needs a worker of its own, and so counts as this many settings
# How a report words a claim that comes out as expected, unless the claim has its own `status`.
_STATUS = {
    Verdict.PROVED: "holds",
    Verdict.REFUTED: "refuted",
    Verdict.NOT_FORCED: "not forced",
    Verdict.ERROR: "refused",
}


def read_claims(path: Path, thorough: bool = False) -> list[Claim]:
    """Return the claims of a file. A file that cannot be read gives one claim, whose `problem` says why."""
    try:
        return _ClaimsFile(path, thorough).claims()
    except InputError as error:
        return [Claim(path.name, str(path), problem=str(error))]


class _TooLarge(InputError):
    """The error for a file that asks for too much work, which refuses the whole file and not just one claim."""


class _ClaimsFile:
    """The reader of one claims file, with what its claims share: named settings, formulas and a limit on work."""

    def __init__(self, path: Path, thorough: bool) -> None:
        self._path, self._thorough = path, thorough
        self._tables, self._settings = read_document(path)
        self._setting_named = KnownNames("setting", self._settings)
        self._by_id = {_id_of(table): table for _, table in reversed(self._tables)}
        self._formulas: dict[str, Expression | InputError] = {}
        self._referring: list[str] = []  # the ids of the claims whose formulas are being resolved
        self._work = 0  # counted in settings

    def claims(self) -> list[Claim]:
        claims: dict[str, Claim] = {}
        for index, (place, table) in enumerate(self._tables):
            name = _id_of(table) or f"claim-{index + 1}"
            try:
                if name in claims:
                    taken = name
                    name = f"{name}#{index + 1}"
                    raise InputError(f"the id {taken!r} is already used at {claims[taken].place}")
                claims[name] = self._claim(name, place, TomlTable(table, _ALL_KEYS))
            except _TooLarge:
                raise
            except Exception as error:
                cause = error if isinstance(error, InputError) else describe_surprise(error)
                claims[name] = Claim(name, place, problem=f"{place}: claim {name!r}: {cause}")
        return list(claims.values())

    def _spend(self, settings: int) -> None:
        """Count work against the file's limit, and refuse the file once that is passed."""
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
        kinds = _read_kinds(entry, axioms)
        expect = Verdict(choose("value of expect", entry.text("expect") or "proved", _STATUS))
        table = tuple(map(str, entry.several("table"))) if "table" in entry else ()
        if len(table) not in (0, 2):
            raise InputError("table must name a row and a column")
        if kinds[0] in _CLOSED_FORMS:
            requests, covers = self._closed_form(entry, kinds[0])
        else:
            requests, covers = self._on_settings(entry, kinds, tuple(axioms.values()))
        return Claim(
            name,
            place,
            formula=next((entry.formula(key) for key in _FORMULA_KEYS if key in entry), ""),
            status=entry.text("status") or _STATUS[expect],
            says=entry.text("says"),
            mended=entry.text("mended"),
            headline=entry.text("headline"),
            expect=expect,
            covers=covers,
            table=table,
            requests=tuple(requests),
            evidence=self._evidence(entry),
        )

    def _evidence(self, entry: TomlTable) -> EvidenceWanted:
        if (latex := self._destination(entry, "latex")) and latex.suffix != ".tex":
            raise InputError("latex must name a file that ends in .tex")
        return EvidenceWanted(entry.flag("certify"), self._destination(entry, "export_lean"), latex)

    def _destination(self, entry: TomlTable, key: str) -> Path | None:
        """Return the path that the claim writes to under this key. It must lie within the claims file's folder."""
        if key not in entry:
            return None
        if not isinstance(written := entry.values[key], str) or not written.strip():
            raise InputError(f"{key} must be a path, not {written!r}")
        home = self._path.parent.resolve()
        if not (path := (home / written).resolve()).is_relative_to(home):
            raise InputError(f"{key} must stay within the folder of the claims file, and {written!r} does not")
        return path

    def _closed_form(self, entry: TomlTable, kind: str) -> tuple[list[Request], str]:
        """Return the requests of a `formula` or `instance` claim, and what they cover in words."""
        statement = read_statement(entry, kind, self._formula_of)
        sources: Sequence[FunctionSource | None] = self._sources(entry, "mechanism") if "mechanism" in entry else [None]
        return [Request(source, statement, ClosedForm(kind)).with_size_params() for source in sources], str(statement)

    def _on_settings(
        self, entry: TomlTable, kinds: list[str], axioms: tuple[FunctionSource, ...]
    ) -> tuple[list[Request], str]:
        """Return the requests of a claim about settings, and what they cover in words."""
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
        work = len(sources) * len(settings)
        if "other" in entry:
            work += _WORK_PER_FUNCTION
        self._spend(work * len(questions))
        where = " ".join(str(sweep.where or "") for sweep in sweeps)
        conditions = ", ".join(dict.fromkeys(each for question in questions for each in question.conditions))
        covers = "; ".join(filter(None, [*(sweep.description for sweep in sweeps), str(game_spec), conditions]))
        return requests_for(sources, settings, questions, entry.flag("direct"), game_spec, where), covers

    def _sources(self, entry: TomlTable, key: str, built_ins: str = BUILT_IN_MECHANISMS) -> list[FunctionSource]:
        """Return the sources of the functions that the claim names under the key."""
        self._spend(_WORK_PER_FUNCTION * len(entry.several(key)))
        return [source_of(target, _params(entry), self._path.parent, built_ins) for target in entry.several(key)]

    def _sweeps(self, entry: TomlTable) -> Iterator[Sweep]:
        """Yield the claim's settings: each a table, or the name of one under [settings], narrowed by its `where`."""
        more = entry.several("thorough_setting") if self._thorough and "thorough_setting" in entry else []
        for written in (*entry.several("setting"), *more):
            label = self._setting_named(written) if isinstance(written, str) else ""
            fields = TomlTable(self._settings[label] if label else written, (*FIELDS, "thorough"), "setting key")
            larger = fields.table("thorough") | entry.table("thorough") if self._thorough else {}
            given = {key: value for key, value in fields.values.items() if key != "thorough"}
            given |= TomlTable(larger, FIELDS, "setting key").values
            if "sites" in entry:
                given["sites"] = entry.values["sites"]
            given["where"] = _both_conditions(given.get("where"), entry.text("where"))
            sweep = read_sweep(given, self._spend, numeric_params(_params(entry)))
            yield replace(sweep, description=_labelled(label, given, sweep)) if label else sweep

    def _formula_of(self, name: str) -> Expression:
        """Return the formula that "@name" refers to. Each is resolved once, and a cycle is an error."""
        if name not in self._by_id:
            raise InputError(unknown_name("claim", name, self._by_id))
        if name in self._referring or len(self._referring) > _LONGEST_REFERENCE:
            chain = " -> ".join([*self._referring[-8:], name])
            fault = "form a cycle" if name in self._referring else "go too deep"
            raise InputError(f"the references {chain} {fault}")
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
        """Return a claim's formula, with that claim's own definitions and parameters put in."""
        entry = TomlTable(self._by_id[name], _ALL_KEYS)
        key = next((key for key in _FORMULA_KEYS if key in entry), None)
        if key is None:
            raise InputError(f"the claim {name!r} has no formula")
        formula = claim_names(entry, self._formula_of).definitions.resolve(parse(entry.formula(key)))
        known = {key: value for key, value in numeric_params(_params(entry)).items() if key in formula.names}
        sizes = set(size_names(limits.FACILITIES))
        if known and "setting" in entry:
            for sweep in self._sweeps(entry):
                sizes.update(size for scope in sweep.settings for size in getattr(scope, "names", ()))
        if clashes := known.keys() & sizes:
            raise InputError(
                f"in the claim {name!r}, {min(clashes)} may be a size or a parameter; rename the parameter"
            )
        formula = formula.replacing(known)
        # The sizes of a setting have one meaning, however they are spelt.
        return replace(formula, spellings=frozenset()) if "setting" in entry else formula


def _read_kinds(entry: TomlTable, axioms: Collection[str]) -> list[str]:
    """Return the claim's kinds, which are properties or axioms, after checking that its keys apply to each."""
    kinds = []
    for each in entry.several("property"):
        written = str(each).strip()
        kinds += [written] if written in axioms else properties_meant(written, _KEYS)
    for kind in kinds:
        allowed = _KEYS.get(kind, _KEYS["truthful"])  # an axiom takes the keys of a built-in property
        if strays := entry.values.keys() - {*_COMMON, *allowed}:
            raise InputError(f"the key {min(strays)!r} does not apply to the property {kind!r}")
    return kinds


def _both_conditions(first: object, second: object) -> str | None:
    """Return one condition that holds where both do. Either may be missing."""
    conditions = [str(each) for each in (first, second) if each]
    if len(conditions) > 1:
        # The comma means "and", which binds more tightly than "or" and "if".
        conditions = [f"({each})" if re.search(r"\b(or|if)\b", each.lower()) else each for each in conditions]
    return ", ".join(conditions) or None


def _params(entry: TomlTable) -> dict[str, Any]:
    """Return the claim's parameters, read as values."""
    return WrittenParams(entry.table("params").items())


def _labelled(label: str, given: dict[str, Any], sweep: Sweep) -> str:
    """Describe a named setting by its name and its n or, where that would seem to cover more, in full."""
    size = str(given.get("n", ""))
    if sweep.where or (size and given.keys() & {"k", "capacities", "domain", "sites"}):
        return f"{label}: {sweep.description}"
    if size == "n":
        return f"{label}, every size"
    return f"{label}, n = {size}" if size else label


def _id_of(table: object) -> str:
    """Return a claim's id, or an empty one. This never fails, so that even a faulty claim can be named."""
    entries = table.items() if isinstance(table, dict) else ()
    return next((" ".join(str(value).split()) for key, value in entries if key.strip().lower() == "id"), "")
