"""Values that a trace leaves open for as long as it can, since finding them would take a path for each order."""
