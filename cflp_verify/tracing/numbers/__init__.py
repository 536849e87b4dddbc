"""The kinds of number that user code is given in place of Python's own: exact, symbolic and opaque."""
