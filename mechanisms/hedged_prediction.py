"""A randomized mechanism for one facility that uses a prediction."""

from cflp_verify import Lottery, Number, Reports, Setting, mechanism

from .clamped_prediction import clamped_prediction

_HALF = Number(1, 2)


@mechanism(reports="sorted")
def hedged_prediction(x: Reports, setting: Setting, prediction: Number = _HALF, delta: Number = _HALF / 2) -> Lottery:
    """Hedged prediction: left-right-middle with probability 2δ, and otherwise the clamped prediction.

    Source: a reconstruction of a rule of Balkanski, Gkatzelis and Shahkarami (2024).

    Args:
        prediction: The predicted optimal location for the maximum cost. The default is 1/2.
        delta: δ, from 0 to 1/2. The larger it is, the less the prediction is trusted. The default is 1/4.

    Example:
        >>> for chance, outcome in hedged_prediction([0, 4], Setting(n=2), prediction=1).outcomes:
        ...     print(chance, outcome)
        1/8 0
        1/8 4
        1/4 2.0
        1/2 1
    """
    setting.require(setting.m == 1, "this rule places one facility.")
    setting.require(0 <= 2 * delta <= 1, "delta must be from 0 to 1/2.")
    hedges = [(delta * _HALF, x[0]), (delta * _HALF, x[-1]), (delta, (x[0] + x[-1]) / 2)]
    return Lottery([*hedges, (1 - 2 * delta, clamped_prediction(x, setting, prediction))])
