"""Loads a user's file, module or notebook, apart from all other files. This happens only inside a worker.

A file's *neighbours* are the user's other modules that it imports, as opposed to installed libraries.
"""
