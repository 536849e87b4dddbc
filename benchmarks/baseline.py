"""The baseline B: a direct z3 encoding of the truthfulness of the Propagating Median Mechanism (PMM).

It has a variable for each agent, a sorting network and one query.
"""

from typing import Any

import z3


def _distance(a: Any, b: Any) -> Any:
    return z3.If(a >= b, a - b, b - a)


def _bubble_sort(values: list[Any]) -> list[Any]:
    values = list(values)
    for end in range(len(values) - 1, 0, -1):
        for i in range(end):
            a, b = values[i], values[i + 1]
            values[i], values[i + 1] = z3.If(a <= b, a, b), z3.If(a <= b, b, a)
    return values


def _where_agent_0_is_served(reports: list[Any], m: int, k: int) -> Any:
    x, middle = _bubble_sort(reports), (m - 1) // 2
    y = {middle: x[k * middle + (k - 1) // 2]}
    for j in range(middle + 1, m):
        pushed = x[k * j - 1] + _distance(y[j - 1], x[k * j - 1])
        y[j] = z3.If(x[k * j] >= pushed, x[k * j], pushed)
    for j in reversed(range(middle)):
        pushed = x[k * (j + 1)] - _distance(y[j + 1], x[k * (j + 1)])
        y[j] = z3.If(x[k * (j + 1) - 1] <= pushed, x[k * (j + 1) - 1], pushed)
    rank = z3.Sum([z3.If(other < reports[0], 1, 0) for other in reports[1:]])
    served = y[m - 1]
    for j in reversed(range(m - 1)):
        served = z3.If(rank < k * (j + 1), y[j], served)
    return served


def pmm_is_truthful(m: int, k: int) -> bool:
    """Return whether z3 proves that agent 0 gains by no lie, with m facilities of capacity k."""
    truth = [z3.Real(f"x{i}") for i in range(m * k)]
    lie = [z3.Real("report"), *truth[1:]]
    before, after = (_distance(truth[0], _where_agent_0_is_served(reports, m, k)) for reports in (truth, lie))
    solver = z3.Solver()
    solver.add(after < before)
    return bool(solver.check() == z3.unsat)
