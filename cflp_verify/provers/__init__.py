"""Decides the questions that can be asked of a mechanism. Each witness is replayed on the reference model."""
