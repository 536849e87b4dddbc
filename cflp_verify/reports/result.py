"""The fields of a result, the commands that replay its witness, and its form in JSON."""

import builtins
import math
import shlex
from dataclasses import dataclass, field
from fractions import Fraction
from typing import Any

from ..audit.claim import Claim
from ..model.evaluation import Evaluation
from ..model.finding import Finding, Verdict, Witness
from ..model.numbers import Profile, Ratio, write_profile
from ..model.optimum import Total
from ..model.setting import Setting
from ..questions.params import write_param
from ..questions.requests import Request
from ..questions.size_params import as_text
from ..questions.sources import FunctionSource

OK, FAILED, ERROR, UNKNOWN = 0, 1, 2, 3  # the exit codes


@dataclass(frozen=True, kw_only=True, repr=False)
class ResultData(Finding):
    """A verdict and its evidence, together with the question that it answers.

    Users get it as `cflp_verify.Result`, which adds a truth value and the forms for a terminal and a notebook.

    Attributes:
        verdict: `proved`, `refuted`, `not-forced`, `unknown` or `error`.
        reason: Why the verdict is what it is. It is empty where the witness or the verdict says it all.
        witness: The counterexample or, for a ratio, the worst case. It is None if there is neither.
        value: The ratio or bound. It is a `Fraction`, infinity, or the text of a formula or an irrational number.
        attained: Whether some profile attains the ratio. If false, profiles only approach it.
        setting: The sizes that the verdict covers. For a refutation, they are those of the witness.
        outcome: For `run`, the facilities, the assignment and the costs.
        notes: Further lines for a reader.
        request: The question as it was asked. It is None if the input could not be read.
        claimed: The claim that the result belongs to, if it comes from a claims file.
        seconds: The time that the answer took.

    Example:
        >>> from cflp_verify import check, ratio
        >>> (result,) = check("midpoint", n=2, properties="truthful")
        >>> result.mechanism, result.property, result.verdict, result.exit_code
        ('midpoint', 'truthful', 'refuted', 1)
        >>> result.witness.reported != result.witness.profile
        True
        >>> (result,) = ratio("median", n=3, cost="max")
        >>> result.scope, result.value, result.attained
        ('n = 3, m = 1', Fraction(2, 1), True)
    """

    request: Request | None = field(default=None, compare=False)
    claimed: Claim | None = None
    seconds: float = field(default=0.0, compare=False)

    # The class has an attribute called `property`, so the decorator of that name is reached through `builtins`.

    @builtins.property
    def mechanism(self) -> str | None:
        """The name of the mechanism or, for a lower bound, of the adversary."""
        return self.request.source.name if self.request and self.request.source else None

    @builtins.property
    def claim(self) -> str | None:
        """The id of the claim that the result belongs to, if any."""
        return self.claimed.id if self.claimed else None

    @builtins.property
    def ok(self) -> bool:
        """Whether the verdict is the one that its claim expects or, outside a claim, whether it is `proved`."""
        return self.claimed.accepts(self) if self.claimed else self.is_proved

    @builtins.property
    def certified(self) -> bool:
        """Whether Lean has accepted a proof of the verdict as it is stated, which needs `certify`."""
        return self.certification is not None and self.certification.certified

    @builtins.property
    def exit_code(self) -> int:
        """The exit code that this result alone would give: 0 if `ok`, 2 for an error, 3 if unknown, and otherwise 1."""
        if self.ok:
            return OK
        return {Verdict.ERROR: ERROR, Verdict.UNKNOWN: UNKNOWN}.get(self.verdict, FAILED)

    @builtins.property
    def property(self) -> str | None:
        """The name of what was asked, such as `truthful` or `social-ratio`."""
        return self.request.question.property if self.request else None

    @builtins.property
    def is_narrower(self) -> bool:
        """Whether the result is about fewer sizes than were asked: a witness's own sizes, or sampled ones."""
        return self.request is not None and self.setting != self.request.scope

    @builtins.property
    def covers(self) -> str:
        """The sizes that the result's claim covers, in words. If a proof only sampled them, it is the sample."""
        if self.is_narrower and self.is_proved:
            return self.scope
        return self.claimed.covers if self.claimed else ""

    @builtins.property
    def scope(self) -> str:
        """The setting and the game, in words."""
        game = str(self.request.game_spec) if self.request else ""
        return ", ".join(filter(None, [str(self.setting or ""), game]))

    @builtins.property
    def preference(self) -> str:
        """The name of the agents' preference. It is empty for the default, in which each pays its distance."""
        return self.request.game_spec.preference.name if self.request and self.request.game_spec.preference else ""

    @builtins.property
    def rule(self) -> str | None:
        """For `show`, the traced rule as the text of a Python module."""
        return self.details.get("rule")

    @builtins.property
    def lower(self) -> Ratio | None:
        """For `bounds`, the best lower bound that was proved."""
        return Fraction(self.details["lower"]) if "lower" in self.details else None

    @builtins.property
    def upper(self) -> Ratio | None:
        """For `bounds`, the best ratio that a mechanism was proved to reach."""
        written = self.details.get("upper")
        if written is None:
            return None
        return math.inf if written == "inf" else Fraction(written)

    def replay_commands(self) -> list[str]:
        """Return the `cflp-verify run` commands that show the witness.

        A function that a command line cannot name, such as one that is defined in a notebook's cell, gets none.
        """
        witness, request = self.witness, self.request
        if not (witness and request and request.source and isinstance(self.setting, Setting)):
            return []
        setting = self.setting.changed(sites=witness.sites) if witness.sites else self.setting
        game = _game_functions(request)
        params = {**request.source.params, **witness.params}
        commands = []
        for mechanism in request.question.replayed(request.source, self.verdict):
            functions = [mechanism, *game.values()]
            if not all(function.reference for function in functions):
                continue
            start = ["cflp-verify", "run", mechanism.reference, *self._param_flags(params, functions)]
            for profile in _profiles_of(witness):
                flags = [*setting.with_agents(len(profile)).flags(), *self._game_flags(request)]
                commands.append(shlex.join([*start, *flags, "--profile", write_profile(profile)]))
        return commands

    def _param_flags(self, params: dict[str, Any], functions: list[FunctionSource]) -> list[str]:
        """Return a `--param` flag for each of the parameters that one of the functions takes."""
        taken = {name for function in functions for name in self.takes.get(function.name, ())}
        flags = []
        for name, value in params.items():
            if name in taken:
                flags += ["--param", f"{name}={write_param(as_text(value))}"]
        return flags

    def _game_flags(self, request: Request) -> list[str]:
        flags = []
        for flag, function in _game_functions(request).items():
            flags += [flag, function.reference]
        if request.question.additive:
            flags.append("--additive")
        if "reports_as" in self.details:
            flags += ["--reports-as", self.details["reports_as"]]
        return flags

    def to_json(self) -> dict[str, Any]:
        """Return the result as the dictionary that `--json` prints. Keys that do not apply are left out."""
        caveats = self.witness.caveats if self.witness else ()
        optional = _request_json(self.request) if self.request else {}
        optional |= {
            "scope": self.scope or None,
            "reason": self.reason or None,
            "value": None if self.value is None else str(self.value),
            "attained": self.attained,
            "witness": self.witness.to_json() if self.witness else None,
            "replay": self.replay_commands() or None,
            "notes": [*caveats, *self.remarks, *self.notes] or None,
        }
        if self.claimed:
            optional |= self._claim_json(self.claimed)
        return {
            "mechanism": self.mechanism,
            "setting": self.setting.to_json() if self.setting else None,
            "property": self.property,
            "verdict": self.verdict.value,
            **{key: value for key, value in optional.items() if value is not None},
            **(_run_json(self.outcome) if self.outcome else {}),
            **self.details,
            **(self.certification.to_json() if self.certification else {}),
        }

    def _claim_json(self, claim: Claim) -> dict[str, Any]:
        return {
            "claim": claim.id,
            "ok": self.ok,
            "expect": claim.expect.value,
            "says": claim.says or None,
            "covers": self.covers or None,
            "status": claim.status if self.ok else None,
            "mended": claim.mended or None,
        }


def _profiles_of(witness: Witness) -> list[Profile]:
    """Return the distinct profiles on which the witness ran the mechanism."""
    profiles = [witness.profile, witness.reported, witness.after.profile if witness.after else None]
    return list(dict.fromkeys(filter(None, profiles)))


def _game_json(request: Request) -> dict[str, Any]:
    """Return the game as a claim would state it. It is empty for the sum or the maximum of the distances."""
    question, game = request.question, dict(request.game_spec.written())
    if question.additive:
        game["additive"] = True
    if question.scored and question.objective and (game or question.objective.name not in list(Total)):
        game["objective"] = question.objective.name
    return game


def _game_functions(request: Request) -> dict[str, FunctionSource]:
    """Return the preference and the objective that a replay must name, each under its flag."""
    functions = {}
    if request.game_spec.preference:
        functions["--preference"] = request.game_spec.preference
    if request.question.objective and "objective" in _game_json(request):
        functions["--objective"] = request.question.objective
    return functions


def _request_json(request: Request) -> dict[str, Any]:
    params = request.source.params if request.source else {}
    return {
        "other": request.question.other.name if request.question.other else None,
        "params": {key: write_param(value) for key, value in params.items()} or None,
        "game": _game_json(request) or None,
    }


def _run_json(outcome: Evaluation) -> dict[str, Any]:
    noun, plural = ("utility", "utilities") if outcome.is_utility else ("cost", "costs")
    scores = outcome.scores
    values = [str(value) for value in outcome.values]
    measure = "error" if any(score.additive for score in scores.values()) else "ratio"
    return {
        "profile": [str(position) for position in outcome.profile],
        **outcome.to_json(),
        plural: values,
        "values": values,
        **{f"{name}_{noun}": str(score.value) for name, score in scores.items() if name.isalpha()},
        "objective": {name: str(score.value) for name, score in scores.items()},
        "optimum": {name: str(score.optimum) for name, score in scores.items()},
        measure: {name: str(score.measure()) if score.is_measurable else None for name, score in scores.items()},
        "rival": {name: score.rival.to_json() for name, score in scores.items() if score.rival},
    }
