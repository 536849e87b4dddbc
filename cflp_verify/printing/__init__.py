"""Printing a traced rule as the Python that a person would write. No user's function and no solver is involved.

`rule` holds the data to print. `phrasing` turns its terms into `expressions`, and `statements` its paths into branches;
neither knows a language's syntax. `python`, `layout` and `source` write those as Python, and `running` runs the text to
check it.
"""
