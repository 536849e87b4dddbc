"""Stand-ins for Python's own library. Given a position, each computes exactly and, in a trace, without branching.

An exact run and a trace use the same ones. Wherever none applies the original runs, in both.
"""
