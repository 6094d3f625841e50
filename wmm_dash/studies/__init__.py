"""Sweeps over scenarios: their definitions, workers, stored results, figures and reports."""
