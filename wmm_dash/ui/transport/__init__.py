"""Carries frames to the browser, and requests and uploads from it."""
