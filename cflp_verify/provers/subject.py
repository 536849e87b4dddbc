"""The earlier name of `FixedSizeProblem`, which properties written by users may import."""

from .problem import FixedSizeProblem

Subject = FixedSizeProblem
