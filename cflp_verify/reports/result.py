"""A finding together with what was asked."""

import builtins
import math
import shlex
from dataclasses import dataclass, field
from fractions import Fraction
from typing import Any

from ..audit.claim import Claim
from ..model.evaluation import Evaluation
from ..model.finding import Finding, Verdict
from ..model.numbers import Ratio, write_profile
from ..model.optimum import Total
from ..model.setting import Setting
from ..questions.params import write_param
from ..questions.requests import Request
from ..questions.size_params import as_text
from ..questions.sources import FunctionSource

EXIT_CODES = {Verdict.ERROR: 2, Verdict.REFUTED: 1, Verdict.NOT_FORCED: 1, Verdict.UNKNOWN: 3, Verdict.PROVED: 0}


@dataclass(frozen=True, kw_only=True, repr=False)
class ResultData(Finding):
    """The data of a result. `setting` is what it covers or, for a refutation, where the witness lives."""

    request: Request | None = field(default=None, compare=False)
    claimed: Claim | None = None
    seconds: float = field(default=0.0, compare=False)

    @builtins.property
    def mechanism(self) -> str | None:
        """The name of the mechanism or, for a lower bound, of the adversary."""
        return self.request.source.name if self.request and self.request.source else None

    @builtins.property
    def claim(self) -> str | None:
        return self.claimed.id if self.claimed else None

    @builtins.property
    def ok(self) -> bool:
        """For a claim, whether the verdict is the expected one; otherwise whether it is `proved`."""
        return self.claimed.accepts(self) if self.claimed else self.is_proved

    @builtins.property
    def exit_code(self) -> int:
        return 0 if self.ok else EXIT_CODES[self.verdict] or 1

    @builtins.property
    def property(self) -> str | None:
        return self.request.question.property if self.request else None

    @builtins.property
    def is_narrower(self) -> bool:
        """Whether the result is about less than was asked: a witness's own sizes, or sampled ones."""
        return self.request is not None and self.setting != self.request.scope

    @builtins.property
    def covers(self) -> str:
        sampled = self.is_narrower and self.verdict is Verdict.PROVED
        return self.scope if sampled else self.claimed.covers if self.claimed else ""

    @builtins.property
    def scope(self) -> str:
        """The setting and the game, in words."""
        return ", ".join(filter(None, [str(self.setting or ""), str(self.request.rules) if self.request else ""]))

    @builtins.property
    def preference(self) -> str:
        """Its name, unless agents pay their distance."""
        return self.request.rules.preference.name if self.request and self.request.rules.preference else ""

    @builtins.property
    def rule(self) -> str | None:
        """Of `show`: the rule, as the text of a Python module."""
        return self.details.get("rule")

    @builtins.property
    def lower(self) -> Ratio | None:
        """Of `bounds`."""
        return Fraction(self.details["lower"]) if "lower" in self.details else None

    @builtins.property
    def upper(self) -> Ratio | None:
        written = self.details.get("upper")
        return written and (math.inf if written == "inf" else Fraction(written))

    def replay_commands(self) -> list[str]:
        """The `run` commands that show the witness."""
        if not (self.witness and self.request and self.request.source and isinstance(self.setting, Setting)):
            return []
        witness, question = self.witness, self.request.question
        setting = self.setting.changed(sites=witness.sites) if witness.sites else self.setting
        objective = question.objective if "objective" in self._game() else None
        game = {"--preference": self.request.rules.preference, "--objective": objective}
        functions = [each for each in game.values() if each]
        flags = [word for flag, each in game.items() if each for word in (flag, each.reference)]
        flags += ["--additive"] * question.additive + (
            ["--reports-as", self.details["reports_as"]] if "reports_as" in self.details else []
        )
        profiles = dict.fromkeys(
            filter(None, (witness.profile, witness.reported, witness.after.profile if witness.after else None))
        )
        commands = []
        for source in question.replayed(self.request.source, self.verdict):
            start = ["cflp-verify", "run", source.reference, *self._param_flags(source, functions)]
            for profile in profiles if all(each.reference for each in (source, *functions)) else ():
                sizes = setting.with_agents(len(profile)).flags()
                commands.append(shlex.join([*start, *sizes, *flags, "--profile", write_profile(profile)]))
        return commands

    def _param_flags(self, source: FunctionSource, others: list[FunctionSource]) -> list[str]:
        """Only those that some function of the run takes."""
        assert self.witness is not None and self.request is not None and self.request.source is not None
        taken = {name for each in (source, *others) for name in self.takes.get(each.name, ())}
        params = {**self.request.source.params, **self.witness.params}
        flags = (f"{key}={write_param(as_text(value))}" for key, value in params.items() if key in taken)
        return [word for flag in flags for word in ("--param", flag)]

    def _game(self) -> dict[str, Any]:
        """Whatever differs from the sum or the maximum of distances."""
        if self.request is None:
            return {}
        question, game = (
            self.request.question,
            self.request.rules.written() | ({"additive": True} if self.request.question.additive else {}),
        )
        objective = question.objective.name if question.scored and question.objective else None
        return game | ({"objective": objective} if objective and (game or objective not in list(Total)) else {})

    def to_json(self) -> dict[str, Any]:
        question = self.request.question if self.request else None
        params = self.request.source.params if self.request and self.request.source else {}
        optional = {
            "other": question.other.name if question and question.other else None,
            "params": {key: write_param(value) for key, value in params.items()} or None,
            "game": self._game() or None,
            "scope": self.scope or None,
            "reason": self.reason or None,
            "value": None if self.value is None else str(self.value),
            "attained": self.attained,
            "witness": self.witness.to_json() if self.witness else None,
            "replay": self.replay_commands() or None,
            "notes": [*(self.witness.caveats if self.witness else ()), *self.remarks, *self.notes] or None,
        }
        if self.claimed:
            optional |= {"claim": self.claim, "ok": self.ok, "expect": self.claimed.expect.value}
            optional |= {"says": self.claimed.says or None, "covers": self.covers or None}
            optional |= {"status": self.claimed.status if self.ok else None, "mended": self.claimed.mended or None}
        return {
            "mechanism": self.mechanism,
            "setting": self.setting.to_json() if self.setting else None,
            "property": self.property,
            "verdict": self.verdict.value,
            **{key: value for key, value in optional.items() if value is not None},
            **(_run_json(self.outcome) if self.outcome else {}),
            **self.details,
        }


def _run_json(outcome: Evaluation) -> dict[str, Any]:
    noun, scores = "utility" if outcome.is_utility else "cost", outcome.scores
    values = [str(value) for value in outcome.values]
    measure = "error" if any(each.additive for each in scores.values()) else "ratio"
    return {
        "profile": [str(position) for position in outcome.profile],
        **outcome.to_json(),
        "utilities" if outcome.is_utility else "costs": values,
        "values": values,
        **{f"{name}_{noun}": str(each.value) for name, each in scores.items() if name.isalpha()},
        "objective": {name: str(each.value) for name, each in scores.items()},
        "optimum": {name: str(each.optimum) for name, each in scores.items()},
        measure: {name: str(each.measure()) if each.is_measurable else None for name, each in scores.items()},
        "rival": {name: each.rival.to_json() for name, each in scores.items() if each.rival},
    }
