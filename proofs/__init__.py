"""The claims files that ship with the package, and the adversaries and axioms that they name."""
