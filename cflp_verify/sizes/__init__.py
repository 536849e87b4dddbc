"""Reading formulas in the sizes of a setting, and the settings that ranges and symbolic sizes stand for.

A *symbolic size* is a name such as the k of `-k k`, which stands for every positive integer.
"""
