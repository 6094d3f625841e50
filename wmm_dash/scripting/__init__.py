"""Whole runs and studies in one call, for scripts and notebooks."""
