"""Decides the yes-or-no properties of a mechanism. docs/lemmas/properties.md proves the reductions."""
