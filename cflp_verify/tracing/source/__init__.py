"""Reading and rewriting the source of users' functions."""
