"""Reads claims files, the user's own and those that ship with the package, into requests."""
