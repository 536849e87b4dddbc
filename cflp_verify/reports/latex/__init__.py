"""Writes results as a LaTeX document that compiles alone with pdflatex, and whose parts can be pasted elsewhere."""

from .sections import document

__all__ = ["document"]
