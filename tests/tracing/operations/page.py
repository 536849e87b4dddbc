"""The text of docs/operations.md."""

from . import GROUPS

OPENING = """\
# Operations

To prove something about your function, the tool [traces](tracing.md) it: it runs the function on symbols in place of
the reports. This page lists the operations that a trace can follow. Below, `clipped` uses only these, and so can be
proved truthful (strategyproof). `interpolated` does not, and comes back [at the end](#anything-else).

```python title="mine.py"
import numpy as np


def clipped(x):
    print("spread", np.std(x))
    return np.clip(np.median(x), 0, 1)


def interpolated(x):
    return np.interp(min(x), [0, 1], [0, 1])
```

```console
$ cflp-verify check mine.py:clipped -n 5 -p truthful
mine.py:clipped  n = 5, m = 1  truthful  proved
```

The tables use two words in a special sense:

- An *opaque* result, such as the standard deviation in `clipped`, has no exact form. It may be stored, printed and
  computed with, but not compared or returned.
- A *refused* use stops the trace, and the result names its line. The function is then tested, and not proved.

This page is generated from [a table](../tests/tracing/operations), whose examples are tested against the real
libraries. To regenerate it, run `python -m tests.tracing.operations > docs/operations.md`.
"""

CLOSING = """\
## Anything else

Code that never touches a report runs as it stands. So does plain Python that only applies the operations above, such as
your own helpers, `zip` or `itertools`. Anything else that is handed a report is refused, and so is an argument that is
not modelled. The result names the line:

```console
$ cflp-verify check mine.py:interpolated -n 5 -p truthful
mine.py:interpolated  n = 5, m = 1  truthful  unknown
    tested only: no counterexample in 133 profiles. The proof stopped because it hands a report to numpy's interp,
    which is not modelled for these arguments, at mine.py:10 (`return np.interp(min(x), [0, 1], [0, 1])`). ...
```

The function is then [only tested](mechanisms.md#what-can-only-be-tested): it can be `refuted`, but never `proved`.
"""


def _section(group):
    """Operations with the same remark share a line."""
    names = {}
    for row in group.rows:
        names.setdefault(row.remark, []).append("`" + row.name.replace("|", "\\|") + "`")
    lines = [f"| {', '.join(names[remark])} | {remark} |" for remark in sorted(names, key=bool)]
    table = "\n".join(["| operations | remark |", "| --- | --- |", *lines])
    return "\n\n".join(filter(None, [f"## {group.title}", group.introduction, table])) + "\n"


def page():
    return "\n".join([OPENING, *map(_section, GROUPS), CLOSING])
