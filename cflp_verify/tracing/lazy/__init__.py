"""Values that a trace leaves undecided for as long as it can, since deciding would take a path for each order."""
