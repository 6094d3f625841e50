"""Runs that play in the background and publish frames. Nothing here knows about Panel."""
