"""Names the solver variables that stand for the unknown mechanism's slack and answers.

The profiles that an adversary asks are numbered from 0, and that number is called the `question`.
"""

from fractions import Fraction

from ..symbolic import terms
from ..symbolic.terms import Term

# The amount by which the mechanism beats the bound.
SLACK = terms.real("slack")
# A mechanism that beats the bound by some amount also beats it by any smaller one, so the cap loses nothing.
SLACK_IS_SMALL = (SLACK > 0) & (Fraction(1, 100) >= SLACK)
# The slack that an adversary gets when it is run on numbers and no solver has chosen one.
SAMPLE_SLACK = Fraction(1, 100)

# An asked profile. Its positions may depend on the slack and on earlier answers.
TermProfile = tuple[Term, ...]


def profile_name(question: int) -> str:
    return f"P{question + 1}"


def served_at(question: int, agent: int) -> Term:
    """Return the variable for the place where the agent is served on an asked profile."""
    return terms.real(f"{profile_name(question)}.{agent}")


def location_prefix(question: int) -> str:
    """Return what the names of an asked profile's location variables start with."""
    return f"_{profile_name(question)}_site"


def location_variables(question: int, count: int) -> list[Term]:
    """Return a variable for each facility's location on an asked profile."""
    return [terms.real(f"{location_prefix(question)}{j}") for j in range(count)]
