"""Stand-ins for numpy on positions. This package is loaded only when user code calls numpy."""
