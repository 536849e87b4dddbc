"""numpy on positions. It is loaded only when user code calls numpy."""
