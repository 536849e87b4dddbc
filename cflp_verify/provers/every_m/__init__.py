"""Decides claims for every number of facilities, by the lemmas about chains and, for the least sizes, one by one."""
