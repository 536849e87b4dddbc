"""The built-in mechanisms, written with the public API alone.

Each takes the reports `x` and a `Setting`, and returns the facilities' locations or a `Lottery` over them. There are
n agents and m facilities, and k is the capacity of each where they are equal. Rank 1 is the smallest report. On the
command line, `_` in a name is written `-`.

The examples call a mechanism directly, after `from cflp_verify import Number, Setting`. They pass plain integers for
brevity, so a division gives a float. The commands pass exact fractions.
"""

from .anchored_pair import anchored_pair
from .block_medians import block_medians
from .block_midpoints import block_midpoints
from .clamped_point import clamped_point
from .clamped_prediction import clamped_prediction
from .dictator import dictator
from .eem import eem
from .eig import eig
from .eig_as_printed import eig_as_printed
from .far_end import far_end
from .five_thirds import five_thirds
from .hedged_prediction import hedged_prediction
from .ic import ic
from .ig import ig
from .im import im
from .largest_group_median import largest_group_median
from .left_right_middle import left_right_middle
from .leftmost import leftmost
from .mean import mean
from .mean_or_dictator import mean_or_dictator
from .median import median
from .median_of_medians import median_of_medians
from .midpoint import midpoint
from .nearest_site import nearest_site
from .percentile import percentile
from .phantom_median import phantom_median
from .pipm import pipm
from .pmm import pmm
from .proportional import proportional
from .random_dictator import random_dictator
from .random_rank import random_rank
from .two_extremes import two_extremes

__all__ = [
    "anchored_pair",
    "block_medians",
    "block_midpoints",
    "clamped_point",
    "clamped_prediction",
    "dictator",
    "eem",
    "eig",
    "eig_as_printed",
    "far_end",
    "five_thirds",
    "hedged_prediction",
    "ic",
    "ig",
    "im",
    "largest_group_median",
    "left_right_middle",
    "leftmost",
    "mean",
    "mean_or_dictator",
    "median",
    "median_of_medians",
    "midpoint",
    "nearest_site",
    "percentile",
    "phantom_median",
    "pipm",
    "pmm",
    "proportional",
    "random_dictator",
    "random_rank",
    "two_extremes",
]
