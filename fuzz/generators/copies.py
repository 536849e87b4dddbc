"""Generates a user's own versions of the built-in `distance`, `social` and `max`.

In each list of bodies, the first is the plain copy and the others are disguised.
"""

from random import Random

_DISTANCES = (
    "return abs(position - served_at)",
    "return max(position - served_at, served_at - position)",
    "return max(position, served_at) - min(position, served_at)",
    "if position < served_at:\n    return served_at - position\nreturn position - served_at",
    "low, high = sorted([position, served_at])\nreturn high - low",
    "return 0.5 * abs(2 * served_at - 2 * position)",
    "return sum(max(gap, 0) for gap in (position - served_at, served_at - position))",
)
_OBJECTIVES = {
    "social": (
        "return sum(values)",
        "total = 0\nfor value in values:\n    total += value\nreturn total",
        "return sum(sorted(values))",
        "return values[0] + sum(values[1:])",
        "return sum(abs(value) for value in values)",
        "return sum(value / len(values) for value in values) * len(values)",
        "return sum(value for value in values if value > 0)",
    ),
    "max": (
        "return max(values)",
        "worst = 0\nfor value in values:\n    if value > worst:\n        worst = value\nreturn worst",
        "return sorted(values)[-1]",
        "return -min(-value for value in values)",
        "return max(0, *values)",
        "return values[max(range(len(values)), key=lambda agent: values[agent])]",
        "return sum(values) - sum(sorted(values)[:-1])",
    ),
}


def random_copies(random: Random) -> str:
    """Return the source of a file that defines `own_distance`, `own_social` and `own_max`."""

    def function(decorator: str, signature: str, bodies: tuple[str, ...]) -> str:
        body = (bodies[0] if random.random() < 0.2 else random.choice(bodies[1:])).replace("\n", "\n    ")
        goal = random.choice(["", '(goal="min")'])
        return f"@{decorator}{goal}\ndef own_{signature}:\n    {body}\n"

    # Listing an argument that is never read must change nothing either.
    unread = random.choice(["", "", ", locations", ", setting"])
    parts = [function("preference", f"distance(position, served_at{unread})", _DISTANCES)]
    for cost, bodies in _OBJECTIVES.items():
        parts.append(function("objective", f"{cost}(values{random.choice(['', '', ', x', ', setting'])})", bodies))
    return "\n\n".join(["from cflp_verify import objective, preference\n", *parts])
