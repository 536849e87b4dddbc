"""Proves lower bounds for lotteries. A linear program suggests weights, and exact queries check them."""
