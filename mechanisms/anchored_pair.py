"""A deterministic mechanism for two facilities that favours one agent."""

from cflp_verify import Number, Reports, Setting, mechanism


@mechanism
def anchored_pair(x: Reports, setting: Setting) -> list[Number]:
    """Anchored pair: agent 0's report, and a point at or beyond the extreme report farther from it.

    The second facility is as far from agent 0 as the farther extreme, or twice as far as the nearer extreme if that is
    more. If the two extremes are equally far, it goes to the right.

    Source: a reconstruction of a rule of Lu, Sun, Wang and Zhu (2010).

    Example:
        >>> anchored_pair([2, 0, 5], Setting(n=3, m=2))
        [2, 6]
    """
    setting.require(setting.m == 2, "this rule places two facilities.")
    left, right = x[0] - min(x), max(x) - x[0]
    return [x[0], x[0] - max(left, 2 * right) if left > right else x[0] + max(right, 2 * left)]
