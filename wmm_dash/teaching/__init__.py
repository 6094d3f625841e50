"""Lessons, rooms, polls and the students' page."""
