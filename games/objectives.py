"""The built-in objectives, each of which combines the agents' `values` into one number for the designer.

An objective is minimised if the values are costs, and maximised if they are utilities.
"""

from collections.abc import Sequence

from cflp_verify import Number, objective

__all__ = ["least", "max_", "social", "squares"]


@objective
def social(values: Sequence[Number]) -> Number:
    """The sum of the agents' values: the social cost or, for utilities, the utilitarian welfare.

    Example:
        >>> social([1, 2, 4])
        Fraction(7, 1)
    """
    return sum(values, Number(0))


@objective
def max_(values: Sequence[Number]) -> Number:
    """The largest of the agents' values: for costs, the maximum cost.

    On the command line it is called `max`.

    Example:
        >>> max_([1, 2, 4])
        4
    """
    return max(values)


@objective
def least(values: Sequence[Number]) -> Number:
    """The smallest of the agents' values: for utilities, the egalitarian welfare.

    Example:
        >>> least([1, 2, 4])
        1
    """
    return min(values)


@objective
def squares(values: Sequence[Number]) -> Number:
    """The sum of the squares of the agents' values.

    Example:
        >>> squares([1, 2, 4])
        Fraction(21, 1)
    """
    return sum((value * value for value in values), Number(0))
