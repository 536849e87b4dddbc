"""A mechanism for one facility that stays as near to a fixed point as the reports allow."""

from cflp_verify import Number, Reports, Setting, mechanism

from .clamped_prediction import clamped_prediction

_HALF = Number(1, 2)


@mechanism(reports="sorted")
def clamped_point(x: Reports, setting: Setting, point: Number = _HALF) -> Number:
    """Clamped point: a fixed point, moved to the nearer extreme report if it lies outside them.

    Source: a reconstruction of rules of Todo, Iwasaki and Yokoo (2011) and of Walsh (2021).

    Args:
        point: The fixed point. The default is 1/2.

    Example:
        >>> clamped_point([2, 3, 7], Setting(n=3), point=0)
        2
    """
    return clamped_prediction(x, setting, point)
