"""Widgets that edit the store. They know nothing of each other."""
