"""The kinds of question. `KINDS` gives the class for each name that a claim's `property` may have."""

from ..question import Question
from .crosschecks import Crosscheck
from .equivalence import Equivalence
from .gaps import Gap
from .lower_bounds import LowerBound
from .properties import PROPERTIES, HasProperty
from .ratios import ApproximationRatio, with_objectives
from .showing import Show

KINDS: dict[str, type[Question]] = {
    **dict.fromkeys(PROPERTIES, HasProperty),
    **dict.fromkeys(with_objectives("ratio"), ApproximationRatio),
    **dict.fromkeys(with_objectives("lower-bound"), LowerBound),
    **dict.fromkeys(with_objectives("bounds"), Gap),
    "equivalent": Equivalence,
    "crosscheck": Crosscheck,
    "show": Show,
}
