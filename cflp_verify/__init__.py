"""Prove or refute claims about facility-location mechanisms on a line.

Each command of `cflp-verify` is a function of the same name here, such as `check`, `ratio` and `lower_bound`. It takes
the command's flags as keywords, prints nothing, and returns `Results`.
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

from .version import VERSION as __version__

if TYPE_CHECKING:
    from .api.results import Interrupted, Result, Results
    from .commands.bounds import bounds
    from .commands.check import check
    from .commands.claims import claims
    from .commands.crosscheck import crosscheck
    from .commands.equivalent import equivalent
    from .commands.list import list_built_ins as list  # noqa: F401
    from .commands.literature import literature
    from .commands.lower_bound import lower_bound
    from .commands.paper import paper
    from .commands.ratio import ratio
    from .commands.run import run
    from .commands.show import show
    from .model.errors import InputError, UnsupportedSetting
    from .model.finding import Verdict, Witness
    from .model.mechanism import (
        MechanismCall,
        Number,
        Reports,
        Rule,
        Unknown,
        UnknownMechanism,
        adversary,
        axiom,
        mechanism,
        objective,
        preference,
    )
    from .model.numbers import read_numbers
    from .model.outcome import Lottery, Outcome
    from .model.outward import outward
    from .model.setting import Setting

# The public names that each module defines. They are imported on first use,
# so that the pytest plugin and `--help` cost next to nothing.
_NAMES_BY_MODULE = {
    "commands.bounds": ("bounds",),
    "commands.check": ("check",),
    "commands.claims": ("claims",),
    "commands.crosscheck": ("crosscheck",),
    "commands.equivalent": ("equivalent",),
    "commands.literature": ("literature",),
    "commands.lower_bound": ("lower_bound",),
    "commands.paper": ("paper",),
    "commands.ratio": ("ratio",),
    "commands.run": ("run",),
    "commands.show": ("show",),
    "api.results": ("Interrupted", "Result", "Results"),
    "model.errors": ("InputError", "UnsupportedSetting"),
    "model.finding": ("Verdict", "Witness"),
    "model.mechanism": (
        "MechanismCall",
        "Number",
        "Reports",
        "Rule",
        "Unknown",
        "UnknownMechanism",
        "adversary",
        "axiom",
        "mechanism",
        "objective",
        "preference",
    ),
    "model.numbers": ("read_numbers",),
    "model.outcome": ("Lottery", "Outcome"),
    "model.outward": ("outward",),
    "model.setting": ("Setting",),
}

# `list` is left out, so that a star import does not hide the built-in.
__all__ = [
    "InputError", "Interrupted", "Lottery", "MechanismCall", "Number", "Outcome", "Reports", "Result", "Results",
    "Rule", "Setting", "Unknown", "UnknownMechanism", "UnsupportedSetting", "Verdict", "Witness", "__version__",
    "adversary", "axiom", "bounds", "check", "claims", "crosscheck", "equivalent", "literature", "lower_bound",
    "mechanism", "objective", "outward", "paper", "preference", "ratio", "read_numbers", "run", "show",
]  # fmt: skip


def __getattr__(name: str) -> Any:
    """Import a public name, or one of the packages of built-ins, when it is first used."""
    for module, names in _NAMES_BY_MODULE.items():
        if name in names:
            return getattr(import_module(f"{__name__}.{module}"), name)
    if name == "list":
        return import_module(f"{__name__}.commands.list").list_built_ins
    if name in ("games", "mechanisms", "proofs"):
        return import_module(f"{__name__}.{name}")
    raise AttributeError(f"module {__name__!r} has no attribute {name!r}")


def __dir__() -> tuple[str, ...]:
    return (*__all__, "list", "mechanisms")
