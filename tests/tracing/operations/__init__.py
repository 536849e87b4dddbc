"""Every operation that a trace models, with examples. The tests and docs/operations.md are both made from this."""

from . import draws, numpy_arrays, numpy_functions, python

GROUPS = [*python.GROUPS, *numpy_functions.GROUPS, *numpy_arrays.GROUPS, *draws.GROUPS]
