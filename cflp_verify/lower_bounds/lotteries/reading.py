"""Runs an adversary for lotteries, and collects the certificate that it writes or the profiles that it names."""

from dataclasses import dataclass, field
from fractions import Fraction
from typing import Any

from ...model.errors import InputError, Undecided, UnsupportedSetting
from ...model.numbers import Profile, read_number, write_profile
from ...model.setting import Setting
from ...model.user_code import describe_exception
from ...provers.problem import FixedSizeProblem
from ...tracing.runs import FAILURES
from ..variables import SAMPLE_SLACK
from .certificates import CertificateRow


class _NoAnswer:
    """The result of `unknown(profile)` for a lottery, which refuses every use."""

    def _refuse(self, *_: object) -> Any:
        raise InputError("a lottery has no single answer, so with --randomized an adversary can only name profiles")

    __getitem__ = __iter__ = __len__ = __bool__ = __getattr__ = _refuse


@dataclass
class CertificateBuilder:
    """The `unknown` of an adversary for lotteries, which collects its rows and the profiles that it only names."""

    setting: Setting
    rows: list[CertificateRow] = field(default_factory=list)
    named: list[Profile] = field(default_factory=list)

    @property
    def slack(self) -> Fraction:
        return SAMPLE_SLACK

    def __call__(self, profile: Any) -> _NoAnswer:
        self.named.append(self._sorted(profile))
        return _NoAnswer()

    up_to_names = __call__

    def weigh(self, profile: Any, /, *, ratio: Any = 0, lies: Any = (), at_least: Any = 0) -> None:
        """Add a row. A negative weight would turn its inequality round, and is refused."""
        weights = {(_exact(true), _exact(report)): _exact(weight) for (true, report), weight in dict(lies).items()}
        row = CertificateRow(self._sorted(profile), _exact(ratio), weights, _exact(at_least))
        if min([row.ratio, *weights.values()]) < 0:
            raise InputError(f"the line for {write_profile(row.profile)} has a negative weight")
        if any(true not in row.profile for true, _ in weights):
            raise InputError(f"the line for {write_profile(row.profile)} has a lie from a position where nobody stands")
        if any(row.profile == other.profile for other in self.rows):
            raise InputError(f"the profile {write_profile(row.profile)} has two lines")
        self.rows.append(row)

    def _sorted(self, written: Any) -> Profile:
        profile = tuple(sorted(map(_exact, written)))
        self.setting.check_profile(profile)
        return profile


def _exact(value: Any) -> Fraction:
    return read_number(getattr(value, "_value", value))


def read_certificate(problem: FixedSizeProblem) -> CertificateBuilder:
    """Run the adversary, which is `problem.mechanism`, and return what it has written."""
    builder, adversary = CertificateBuilder(problem.setting), problem.mechanism
    try:
        with adversary.running():
            adversary.call_user(builder, problem.setting)
    except UnsupportedSetting as refusal:
        raise refusal.attributed(adversary.name) from None
    except (InputError, Undecided):
        raise
    except FAILURES as error:
        raise InputError(f"{adversary.name} raises {describe_exception(error)}") from None
    if not (builder.rows or builder.named):
        raise InputError(f"{adversary.name} asks nothing: call unknown(profile) at least once")
    return builder
