"""Works out from its first rows how an edge list is laid out: title, header and node columns."""

import re
from dataclasses import dataclass

from ..source import Source
from .cells import is_missing, is_number, mostly_numbers
from .headers import Ends, generic_ends, is_row_key, named_ends
from .sample import TITLE_ROWS, Rows, Sample, usual_width


@dataclass(frozen=True)
class Layout:
    """How to cut up an edge list, and what its columns are.

    Attributes:
        start: The line of the first edge.
        titles: The lines above that which were passed over.
        names: The header, or an empty list if there is none.
        named: Whether the header says which columns hold the nodes.
        sample: The first rows of edges, all as wide as the table.
    """

    separator: str
    start: int
    titles: list[int]
    names: list[str]
    ends: Ends
    named: bool
    sample: Rows

    @property
    def width(self) -> int:
        return len(self.sample[0])


def find_layout(source: Source, head: Sample) -> Layout:
    rows, lines, separator = head.rows, head.lines, head.separator
    skipped, has_header = preamble(rows)
    first = skipped + has_header
    body = rows[first:]
    if not body:
        raise source.error("the file has a header but no links")
    width = usual_width(body)
    if width < 2:
        raise source.error(
            "this is not an edge list, which has two nodes on each line, separated by a comma, "
            "a semicolon, a tab or spaces",
            lines[first],
        )
    names = (
        [name.strip() for name in rows[skipped]] if has_header else _commented_header(head.comments, width)
    )
    if names and len(names) == width - 1 and _has_row_index(body, separator):
        names = ["", *names]  # R leaves the name of its row index out altogether.
    width = max(len(names), 2) if names else width
    sample = [(row + [""] * width)[:width] for row in body]
    ends = named_ends(names)
    offset = int(width > 2 and is_row_key(names[0]) if names else width > 2 and not any(r[0] for r in sample))
    return Layout(
        separator=separator,
        start=lines[first],
        titles=lines[:skipped],
        names=names and (names + [""] * width)[:width],
        ends=ends or Ends(offset, offset + 1),
        named=ends is not None,
        sample=sample,
    )


def preamble(rows: Rows) -> tuple[int, bool]:
    """How many rows of title there are, and whether a header follows them."""
    width = usual_width(rows)
    for index, row in enumerate(rows[:TITLE_ROWS]):
        if named_ends(row) and _is_header_line(row, rows[index + 1 :]):
            return index, True
        if len(row) == width > 1 and not _is_title(row, rows[index + 1 :]):
            break
    skipped = 0
    while skipped < min(len(rows) - 1, TITLE_ROWS) and _is_title(rows[skipped], rows[skipped + 1 :]):
        skipped += 1
    return skipped, _is_header(rows[skipped], rows[skipped + 1 :])


def _is_header_line(row: list[str], below: Rows) -> bool:
    """Tell a header from a title with the same words ("Links from A to B") and from nodes so named."""
    if not below:
        return True
    if named_ends(below[0]) and len(below[0]) != len(row):
        return False
    return not any(map(is_number, row[2:])) and not (row[0] and _recurs(row[:2], below) and row not in below)


def _is_title(row: list[str], below: Rows) -> bool:
    if not below or usual_width(below) < 2:
        return False
    if len(row) == 1:
        return True
    if any(map(is_number, row[:2])) or _recurs(row[:2], below):
        return False
    if named_ends(below[0]) and not _recurs(below[0][:2], below[1:]):
        return True
    return _is_header(row, below) and (len(row) > usual_width(below) or _is_header(below[0], below[1:]))


def _is_header(row: list[str], below: Rows) -> bool:
    """Whether a row with no telling names is a header: it has words where the rows below have numbers."""
    if len(row) < 2 or not below:
        return False
    if not row[0] and all(other[0] for other in below):
        return True
    if len(row) > 2 and [other[0] for other in below] == row[1 : len(below) + 1] and len(below) > 1:
        return not is_number(row[0])  # A matrix, with the same names across and down.
    if _recurs(row[:2], below) or any(map(is_number, row[:2])):
        return False
    stem = row[0].rstrip("0123456789")
    in_series = stem != row[0] and below[0][0].rstrip("0123456789") == stem  # node1, node2; node3, node4
    return (generic_ends(row) and not in_series) or any(
        not is_number(cell)
        and not is_missing(cell)
        and mostly_numbers([other[index] for other in below if index < len(other)])
        for index, cell in enumerate(row)
    )


def _commented_header(comments: list[str], width: int) -> list[str]:
    """The names in a last comment such as "# FromNodeId ToNodeId"."""
    names = re.split(r"\s*[,;|]\s*|\s+", comments[-1].strip()) if comments else []
    return names if len(names) == width and (named_ends(names) or generic_ends(names)) else []


def _recurs(cells: list[str], below: Rows) -> bool:
    return any(cell in row[:2] for row in below for cell in cells)


def _has_row_index(rows: Rows, separator: str) -> bool:
    if separator == "," and all(len(row) > 3 and "".join(row[-2:]).isdecimal() for row in rows):
        return False  # The extra cell could as well come from a decimal comma.
    firsts = [row[0] for row in rows]
    return all(map(str.isdecimal, firsts)) and len(set(firsts)) == len(firsts)
