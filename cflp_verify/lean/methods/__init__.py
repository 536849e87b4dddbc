"""The ways of proving a claim in Lean. Each applies lemmas of the library, and certifies what they leave."""
