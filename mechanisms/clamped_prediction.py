"""A deterministic mechanism for one facility that uses a prediction."""

from cflp_verify import Number, Reports, Setting, mechanism

_HALF = Number(1, 2)


@mechanism(reports="sorted")
def clamped_prediction(x: Reports, setting: Setting, prediction: Number = _HALF) -> Number:
    """MinMaxP: a predicted location, moved to the nearer extreme report if it lies outside them.

    Source: P. Agrawal, E. Balkanski, V. Gkatzelis, T. Ou and X. Tan, "Learning-Augmented Mechanism Design: Leveraging
    Predictions for Facility Location", arXiv:2204.01120, 2022. The definition follows the abstract of H. Chan, J. Lin
    and C. Wang, arXiv:2509.00439.

    Args:
        prediction: The predicted optimal location for the maximum cost. The default is 1/2.

    Example:
        >>> clamped_prediction([2, 3, 7], Setting(n=3), prediction=9)
        7
    """
    setting.require(setting.m == 1, "this rule places one facility.")
    return max(x[0], min(prediction, x[-1]))
