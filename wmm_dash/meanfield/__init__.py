"""The degree-based mean-field approximation, and its distance from a simulation."""
