"""Defines the ways in which writing a certificate may fail."""


class NoCertificate(Exception):
    """The signal that a result gets no Lean certificate. Its message says why, and the verdict stands."""


class NotApplicable(NoCertificate):
    """The signal that a method is for another kind of rule. Its message is given only if no method applies."""
