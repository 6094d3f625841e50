"""Recognises tables that split into columns like an edge list but are something else."""

import re

from ..weights import words
from .cells import is_fraction, mostly_numbers
from .layout import Layout


def other_kind(layout: Layout, rows: int) -> str | None:
    """What a table with this many rows of data seems to be, or None if it can pass for an edge list."""
    if layout.named:
        return None
    sources, targets = ([row[index] for row in layout.sample] for index in layout.ends[:2])
    shared = not set(sources).isdisjoint(targets)
    if layout.names and any(words(layout.names[index]) in ("weight", "type") for index in layout.ends[:2]):
        return "a table without two columns of nodes"
    if not shared and all(re.fullmatch(r"[(\[].*[^)\]]|.*:", cell) for cell in sources):
        return "a printed list or dictionary"
    unix_times = all(re.fullmatch(r"1\d{9}", cell) for cell in sources) and max(map(len, targets)) < 7
    if unix_times and layout.width > 2 and not layout.names:
        return "a table that begins with times"
    if mostly_numbers(sources) and mostly_numbers(targets):
        fractions = sum(map(is_fraction, sources + targets))
        return "a table of measurements" if 4 * fractions > len(sources) else None
    if layout.names:
        mixed = mostly_numbers(sources) != mostly_numbers(targets)
        about_nodes = words(layout.names[0]) == "id" or words(layout.names[1]) in ("label", "name")
        return "a table of something other than links" if not shared and (mixed or about_nodes) else None
    third = [row[2] for row in layout.sample if len(row) > 2]
    more_words = not mostly_numbers(third) and any(cell[:1].isalpha() for cell in third)
    if len(layout.titles) >= rows or (not shared and all(re.search(r"\b[a-z]+[.!?]$", t) for t in targets)):
        prose = True
    elif layout.separator == " ":
        prose = more_words and (not shared or layout.width > 3 or 2 * len(set(third)) > len(third) + 1)
    else:
        long_names = sum(len(name.split()) for name in sources + targets) > 8 * len(sources)
        sentences = any(re.search(r"\s\S+\s[a-z]+[.!?]$", row[-1]) for row in layout.sample)
        prose = not shared and (more_words or long_names or sentences)
    return "ordinary text" if prose else None
