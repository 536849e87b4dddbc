"""The Random Rank mechanism, for one facility."""

from cflp_verify import Lottery, Number, Reports, Setting, mechanism


@mechanism(reports="sorted")
def random_rank(x: Reports, setting: Setting) -> Lottery:
    """Random Rank: the report of a uniformly drawn rank.

    Source: H. Aziz and others, "Random Rank: The One and Only Strategyproof and Proportionally Fair Randomized Facility
    Location Mechanism", arXiv:2205.14798, 2022.

    Example:
        >>> for chance, outcome in random_rank([4, 0], Setting(n=2)).outcomes:
        ...     print(chance, outcome)
        1/2 0
        1/2 4
    """
    setting.require(setting.m == 1, "this rule places one facility.")
    return Lottery([(Number(1, setting.n), report) for report in x])
