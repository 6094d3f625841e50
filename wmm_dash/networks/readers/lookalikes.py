"""Recognises tables that split into columns like an edge list but are something else."""

import re

from .cells import is_fraction, is_number, mostly_numbers
from .layout import Layout
from .sample import Rows
from .weights import words

_WIDEST_WITHOUT_NAMES = 6


def other_kind(layout: Layout, rows: int) -> str | None:
    """What a table with this many rows of data seems to be, or None if it can pass for an edge list."""
    if layout.named:
        return None
    if _is_matrix(layout, rows):
        return "an adjacency matrix"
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


def _is_matrix(layout: Layout, rows: int) -> bool:
    sample = layout.sample
    row_labels = [row[0] for row in sample]
    numeric = all(is_number(cell) or not cell for row in sample for cell in row[1:])
    if not numeric or layout.width < 3:
        return False
    if layout.width > _WIDEST_WITHOUT_NAMES:
        return True
    if rows > 1 and rows == layout.width - 1 and set(row_labels) == set(layout.names[1:]):
        # Unless pandas numbered both the rows and the columns of a short edge list.
        return row_labels[0] != "0" or _is_square_of_weights([row[1:] for row in sample])
    if rows == layout.width - 1 and not mostly_numbers(row_labels):
        return True
    if rows > 2 and {cell for row in sample for cell in row} <= {"0", "1"}:
        return True
    return rows == layout.width and _is_square_of_weights(sample)


def _is_square_of_weights(cells: Rows) -> bool:
    """Three edges with weights make a square too, so a small one needs further signs of being a matrix."""
    if len(cells) > 4 or any(is_fraction(cell) for row in cells for cell in row[:2]):
        return True
    return all(re.fullmatch(r"[0.,]*(e\+0+)?", row[index]) for index, row in enumerate(cells))
