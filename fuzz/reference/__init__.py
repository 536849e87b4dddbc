"""A second implementation of the manual, by brute force in fractions. Nothing here imports cflp_verify."""
