"""Writes the certificate that a mechanism has a property."""

from ..provers.rules import AnyProblem
from .certificates import Method, mechanism_certificate, require_distances
from .claims import has_property
from .methods.anonymity import anonymous_by_bands, anonymous_by_nearest
from .methods.coalitions import strong_by_representatives, weak_by_representatives
from .methods.explicit_feasibility import explicit_is_feasible
from .methods.layout import ascending_by_neighbours, serves_nearest_by_choice, serves_nearest_in_blocks
from .methods.nearest_feasibility import nearest_is_feasible
from .methods.nearest_truthfulness import nearest_is_truthful
from .methods.placed_feasibility import placed_is_feasible
from .methods.small_sizes import truthful_written_out
from .methods.truthful_bands import truthful_by_bands, truthful_by_neighbours
from .rule import rule_of

# For each property, the methods to try in turn. One that does not apply raises `NoCertificate`.
METHODS: dict[str, list[Method]] = {
    "feasible": [placed_is_feasible, nearest_is_feasible, explicit_is_feasible],
    #
    "truthful": [truthful_by_neighbours, truthful_by_bands, nearest_is_truthful, truthful_written_out],
    #
    "weak-gsp": [weak_by_representatives],
    "strong-gsp": [strong_by_representatives],
    #
    "anonymous": [anonymous_by_bands, anonymous_by_nearest],
    "ascending": [ascending_by_neighbours],
    "serves-nearest": [serves_nearest_in_blocks, serves_nearest_by_choice],
}


def property_certificate(problem: AnyProblem, name: str) -> str:
    """Return the Lean file for a property that has been proved."""
    rule = rule_of(problem)
    proposition = has_property(rule, name)
    if name != "feasible":
        require_distances(problem)
    return mechanism_certificate(rule, proposition, METHODS.get(name, []))
