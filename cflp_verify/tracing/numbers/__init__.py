"""The numbers that user code gets in place of its own: exact, symbolic or opaque."""
