"""The data in which provers answer: verdicts, witnesses and findings."""

import hashlib
from dataclasses import dataclass, field
from enum import StrEnum
from typing import Any, Protocol

from .certification import Certification
from .evaluation import Evaluation
from .narrative import Narrative
from .numbers import Profile, Ratio


class Verdict(StrEnum):
    """The answer to one question. Each member equals its own text, such as `"proved"`.

    Attributes:
        PROVED: The claim holds on every profile of the setting.
        REFUTED: The claim is false.
        NOT_FORCED: An adversary does not force the lower bound, which may still be true.
        ERROR: The input is bad, or the mechanism refuses the setting.
        UNKNOWN: The question stays open, and the result's `reason` says why.

    Examples:
        >>> from cflp_verify import Verdict, check
        >>> verdict = check("median", n=3, properties="truthful").verdict
        >>> verdict is Verdict.PROVED, verdict == "proved"
        (True, True)
    """

    PROVED = "proved"
    REFUTED = "refuted"
    NOT_FORCED = "not-forced"
    ERROR = "error"
    UNKNOWN = "unknown"

    def __repr__(self) -> str:
        return repr(self.value)


class Scope(Protocol):
    """The sizes that a result covers: one setting, or a family of them."""

    def to_json(self) -> dict[str, Any]: ...


@dataclass(frozen=True)
class Query:
    """One question put to the solver, as SMT-LIB 2 text, and the solver's answer."""

    purpose: str
    text: str
    status: str

    @property
    def name(self) -> str:
        """A name that is the same for the same text, from run to run."""
        return hashlib.sha256(self.text.encode()).hexdigest()[:16]


def _written(value: Any) -> Any:
    return [str(each) for each in value] if isinstance(value, tuple) else str(value)


@dataclass(frozen=True)
class Witness:
    """A profile on which a claim fails or a ratio peaks, with the outcomes that your own function gave.

    Attributes:
        profile: The agents' true positions, in agent order.
        story: The sentence that says what the witness shows. `explanation` is the same.
        before: The outcome on `profile`.
        reported: A second profile, such as the reports in a manipulation.
        after: The outcome on `reported`, or another outcome to compare with.
        coalition: The agents who take part in a manipulation.
        captions: The labels of the two outcomes in a picture.
        locations: The facilities of an infeasible outcome, which has no evaluation.
        facts: Further keys for the JSON, such as the costs before and after a lie.
        params: The values of the parameters that take every value.
        sites: The values of the sites, where the setting names them.
        caveats: What a reader must know before believing the witness.

    Examples:
        >>> from cflp_verify import check
        >>> witness = check("mean", n=2, properties="truthful").witness
        >>> (liar,) = witness.coalition
        >>> position = witness.profile[liar]
        >>> witness.after.cost_to(liar, position) < witness.before.cost_to(liar, position)
        True
    """

    profile: Profile
    story: str
    before: Evaluation | None = None
    reported: Profile | None = None
    after: Evaluation | None = None
    coalition: tuple[int, ...] = ()
    captions: tuple[str, str] = ("outcome", "")
    locations: Profile = ()
    facts: dict[str, Any] = field(default_factory=dict)
    params: dict[str, Any] = field(default_factory=dict)
    sites: Profile = ()
    caveats: tuple[str, ...] = ()

    @property
    def explanation(self) -> str:
        """The sentence that says what the witness shows. `story` is its name in the constructor and in JSON."""
        return self.story

    @property
    def values(self) -> dict[str, Profile]:
        """The parameters, each as a list, and the sites under the empty name."""
        listed = {name: each if isinstance(each, tuple) else (each,) for name, each in self.params.items()}
        return listed | ({"": self.sites} if self.sites else {})

    def to_json(self) -> dict[str, Any]:
        document: dict[str, Any] = {"profile": [str(position) for position in self.profile]}
        if self.reported is not None:
            document["reported"] = [str(position) for position in self.reported]
        if self.coalition:
            document["coalition"] = list(self.coalition)
        if self.params:
            document["params"] = {name: _written(value) for name, value in self.params.items()}
        if self.sites:
            document["sites"] = _written(self.sites)
        if self.caveats:
            document["caveats"] = list(self.caveats)
        if self.locations:
            document["locations"] = [str(location) for location in self.locations]
        for key, evaluation in (("outcome", self.before), ("other_outcome", self.after)):
            if evaluation is not None:
                document[key] = evaluation.to_json()
        return document | self.facts | {"story": self.story}


@dataclass(frozen=True)
class PrintedFunction:
    """A function as the provers were given it, in Python. The text is empty where it is too long to show."""

    role: str
    name: str
    text: str


@dataclass(frozen=True)
class Finding:
    """A prover's answer to one question: a verdict, with its reason, witness and value.

    `setting` is given where it is narrower than what was asked, as for a witness's own sizes.
    """

    verdict: Verdict
    reason: str = ""
    witness: Witness | None = None
    value: Ratio | str | None = None
    attained: bool | None = None
    setting: Scope | None = None
    notes: tuple[str, ...] = ()  # further lines for a reader
    remarks: tuple[str, ...] = ()  # what a reader must see even where the notes are left out
    details: dict[str, Any] = field(default_factory=dict)  # further keys for the JSON
    outcome: Evaluation | None = field(default=None, repr=False)  # of a single run
    pictured: tuple[Evaluation, ...] = field(default=(), repr=False)  # a lottery bound's profiles, with their optima
    narrative: Narrative | None = field(default=None, repr=False, kw_only=True)  # a lower bound's proof, in steps
    takes: dict[str, tuple[str, ...]] = field(default_factory=dict, repr=False)  # each function's parameters
    listings: tuple[PrintedFunction, ...] = field(default=(), repr=False, compare=False, kw_only=True)  # for the page
    unloadable: bool = False  # the function cannot be loaded, whatever the setting
    refused: bool = False  # the mechanism itself refuses the setting
    queries: tuple[Query, ...] = field(default=(), repr=False, compare=False)
    certification: Certification | None = field(default=None, repr=False, kw_only=True)  # None unless it is asked for

    def __bool__(self) -> bool:
        # `if finding` could mean "there is one" or "it is proved", and mixing them up would give a false proof.
        raise TypeError("a finding has no truth value: use `is_proved`, or compare it with None")

    @property
    def is_proved(self) -> bool:
        return self.verdict is Verdict.PROVED

    @property
    def decided(self) -> bool:
        return self.verdict not in (Verdict.ERROR, Verdict.UNKNOWN)
