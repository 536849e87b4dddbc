"""Reads the source of users' functions, and compiles it again with hooks."""
