"""A rule as a person would write it. This knows only plain data: no function of a user's, and no solver.

`rule` is that data. `phrasing` turns its terms into `expressions`, and `statements` its paths into branches; neither
knows a language's syntax. `python`, `layout` and `source` write those as Python.
"""
