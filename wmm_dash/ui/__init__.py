"""The page: its state, controls and plots."""
