"""Proves that no truthful mechanism has a ratio below some bound, and searches for such proofs.

An adversary is a function that asks an unknown mechanism for its outcomes on some profiles. It proves a bound if no
truthful mechanism below the bound could answer it. `verdicts` checks that at one size, and `all_sizes` at symbolic
sizes. `lotteries` proves bounds for randomized mechanisms, and `search` looks for adversaries. `reasoning`
rewrites a proof as steps for people.
"""
