"""Searches for an adversary. Nothing here is trusted: what it finds is checked like an adversary that a user wrote."""
