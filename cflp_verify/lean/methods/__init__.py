"""The ways of proving a claim in Lean. Each applies lemmas of the library, and proves the goals that they leave.

The methods are listed in `properties.METHODS` and `ratios.UPPER_BOUNDS`. `worst_cases` proves the other half of an
exact ratio. The modules that have no method hold steps that those use.
"""
