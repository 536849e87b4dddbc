"""Compares cflp-verify's results with the reference, and records each disagreement."""
