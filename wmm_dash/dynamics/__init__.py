"""Opinions and how they change: initial mixtures, the simulation and clusters."""
