"""Adjacency matrices in delimited text, with or without labels, and how to tell them from edge lists."""

import re
from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import NDArray
from scipy import sparse

from ....common.errors import quote
from ..description import Description
from .cells import clean_name, is_count, is_fraction, is_missing, is_number, mostly_numbers, read_weights
from .headers import named_ends
from .sample import TITLE_ROWS, Rows, Sample, note_title
from .table import Table

_SMALL = 4  # A square up to this size is as likely to be a few links with their properties.
_WIDEST_EDGE_LIST = 6  # Unless its header names the node columns.
_ADVICE = 'if it is an edge list, head its two node columns "source" and "target"'


@dataclass(frozen=True)
class _Grid:
    """The part of a table that could be a matrix.

    Attributes:
        titles: How many rows come before the header, or before the body if there is none.
        names: The labels of the columns, or an empty list.
        labelled: Whether each row of the body begins with a label.
        columns: The number of columns, not counting the labels.
    """

    titles: int
    names: list[str]
    body: Table
    labelled: bool
    columns: int

    def corner(self) -> Rows:
        """The first few values of the first few rows."""
        width = min(self.columns, 10)
        rows = (self.body.row(index, 11)[self.labelled :] for index in range(min(len(self.body), 50)))
        return [(row + [""] * width)[:width] for row in rows]

    def row_labels(self) -> list[str]:
        return [clean_name(cell) for batch in self.body.column(0) for cell in batch] if self.labelled else []


def describe(head: Sample, table: Table) -> Description | None:
    """The matrix that the table holds, or None if it is rather an edge list."""
    grid = _with_matching_labels(head, table) or _around_numbers(head, table)
    if grid is None or not _is_matrix(grid):
        return None
    source, size = table.source, len(grid.body)
    if size != grid.columns:
        raise source.error(
            f"the matrix is not square: it has {size:,} rows and {grid.columns:,} columns, "
            f"so it is cut off or links two kinds of node; {_ADVICE}"
        )
    source.check_counts(nodes=size)
    _check_rows(grid, head.separator)
    note_title(head.lines[: grid.titles], source)
    labels, places = _nodes(grid)
    numbered = "" if labels else "; its nodes are numbered from 0"
    source.notes.append(f"Read as an adjacency matrix in which each row listens to its columns{numbered}.")
    if size <= _SMALL and not (grid.names and grid.labelled):
        source.notes.append(f"A table this small is open to doubt; {_ADVICE}.")

    rows, columns, cells = grid.body.nonzero_cells(int(grid.labelled))
    columns = places[columns]
    kept = np.ones(len(rows), bool)
    for cell in np.flatnonzero(rows == columns).tolist():
        (text,) = cells.row(cell)
        kept[cell] = not (is_missing(text) or text.casefold() in ("x", "–", "—"))
    cells = cells.pick(kept)
    values = read_weights(cells, 0, head.separator) if len(cells) else np.empty(0)
    matrix = sparse.coo_array((values, (rows[kept], columns[kept])), (size, size))
    described = Description.from_matrix(matrix, "value")
    return replace(described, labels=labels or None, lines=cells.lines[values != 0])


def _with_matching_labels(head: Sample, table: Table) -> _Grid | None:
    """Find a header that lists the labels of the rows, which may be numbers or have no values beside them."""
    for top, row in enumerate(head.rows[:TITLE_ROWS]):
        body = table.rows(top + 1)
        size, width = len(body), int(table.rows(top, top + 1).widths[0])
        if size > 1 and width in (size, size + 1):
            names = [clean_name(name) for name in table.row(top, width)[-size:]]
            grid = _Grid(top, names, body, True, size)
            # R leaves out the corner. A number there is more likely the first value of a small matrix.
            has_corner = width > size and (size > _SMALL or not is_number(row[0]))
            is_header = has_corner or body.widths.max() > width
            if is_header and len(set(names)) == size and set(names) == set(grid.row_labels()):
                return grid
    return None


def _around_numbers(head: Sample, table: Table) -> _Grid | None:
    """Find the first row of numbers, and take the row above it as the header if it is wide enough."""
    rows = head.rows
    widest = max(map(len, rows[1:] or rows))
    numeric = (top for top, row in enumerate(rows[:TITLE_ROWS]) if _holds_numbers(row, widest))
    if (top := next(numeric, None)) is None:
        return None
    if not rows[top][0] and rows[top + 1 :] and all(row[0] for row in rows[top + 1 :]) and all(rows[top][1:]):
        top += 1  # The columns are labelled with numbers.
    body = table.rows(top)
    width = int(body.widths.max())
    header = table.row(top - 1, width + len(body)) if top else []
    if named_ends(header[:100]) or any(named_ends(re.split(r"[\s,;]+", c)) for c in head.comments[-1:]):
        return None
    firsts = [row[0] for row in rows[top:]]
    labelled = all(firsts) and not mostly_numbers(firsts)
    # A header can lack the corner only if there are row labels; otherwise a short row is a title.
    if len(header) < max(2, width - (labelled or is_count(firsts))):
        header = []
    if header and (header[0] in ("", "Unnamed: 0") or len(header) == width - 1):
        labelled = True
    if not header and width == len(body) + 1 > _WIDEST_EDGE_LIST:
        labelled = labelled or is_count(firsts)
    columns = max(width, len(header)) - labelled
    if not header and columns < len(body) == body.written_width(0, head.separator) - labelled:
        columns = len(body)  # The last columns are empty.
    names = [clean_name(name) for name in header[-columns:]] if columns else []
    return _Grid(top - bool(header), names, body, labelled, columns)


def _holds_numbers(row: list[str], widest: int) -> bool:
    """A title such as "Wave 2" ends in a number too, but is short."""
    is_title = len(row) < widest and all(row) and not is_number(row[0])
    return not is_title and mostly_numbers(row[1:]) and not _is_word(row[1])


def _is_word(cell: str) -> bool:
    return not is_number(cell) and not is_missing(cell)


def _is_matrix(grid: _Grid) -> bool:
    corner, size = grid.corner(), len(grid.body)
    wordy = (2 * sum(map(_is_word, column)) > len(column) for column in zip(*corner, strict=True))
    if grid.columns < 2 or size < 2 or any(wordy):
        return False
    if grid.labelled and grid.names and not is_count(grid.names):
        first_labels = {clean_name(grid.body.row(index, 1)[0]) for index in range(len(corner))}
        if len(first_labels & set(grid.names)) > 1:
            return True
    width = grid.columns + grid.labelled
    binary = {cell for row in corner for cell in row} <= {"0", "1", ""}
    if size != grid.columns:
        return width > _WIDEST_EDGE_LIST or (binary and grid.columns > 2)
    if width == 2:
        return not grid.names and any(is_fraction(cell) for row in corner for cell in row)
    fractions = any(is_fraction(cell) for row in corner for cell in row[:2])
    hollow = all(re.fullmatch(r"[-0.,]*(e\+0+)?", row[index]) for index, row in enumerate(corner))
    if size > _SMALL or fractions or hollow or binary:
        return True
    grid.body.source.notes.append(
        "The table is square but its diagonal is not zero, so it was read as an edge list; "
        "if it is a matrix, give its rows and columns the same names."
    )
    return False


def _check_rows(grid: _Grid, separator: str) -> None:
    """A row can end in empty cells, but must then have their separators."""
    body, width = grid.body, grid.columns + grid.labelled
    body.check_widths(width, "the matrix is not square")
    for row in np.flatnonzero(body.widths < width).tolist():
        if (written := body.written_width(row, separator)) < width:
            problem = f"this row has {written:,} of {width:,} columns, so the matrix is cut off or not square"
            raise body.source.error(problem, int(body.lines[row]))


def _nodes(grid: _Grid) -> tuple[list[str], NDArray[np.intp]]:
    """The label of each node, in the order of the rows, and the node of each column."""
    source, rows, names = grid.body.source, grid.row_labels(), grid.names
    labels, places = rows or names, np.arange(grid.columns)
    if rows and names:
        if (matched := _matched(rows, names)) is not None:
            places = matched
            if (np.diff(places) < 0).any():
                source.notes.append("The columns were matched to the rows by their labels.")
        elif is_count(rows) or is_count([name.lstrip("VX") for name in names]):
            labels = names if is_count(rows) and not re.fullmatch(r"[VX]?[01]", names[0]) else rows
            source.notes.append("The columns were taken to be in the same order as the rows.")
        elif (stray := next((row for row, name in enumerate(rows) if name not in names), None)) is not None:
            raise source.error(
                f"row {quote(rows[stray])} has no column of that name; "
                "an adjacency matrix has the same nodes across and down",
                int(grid.body.lines[stray]),
            )
    for listed in (rows, names):
        seen: set[str] = set()
        for label in listed:
            if not label or label in seen:
                raise source.error(
                    f"the matrix has the label {quote(label)} twice" if label else "a label is missing"
                )
            seen.add(label)
    return labels, places


def _matched(rows: list[str], names: list[str]) -> NDArray[np.intp] | None:
    """The row with each column's name, also after R has turned "Bo Li" into Bo.Li and 7 into X7."""
    for spell in (str, lambda name: re.sub(r"^x(?=\d)|[\W_]", "", name.casefold())):
        place = {spell(label): row for row, label in enumerate(rows)}
        wanted = [spell(name) for name in names]
        if len(place) == len(rows) and place.keys() == set(wanted):
            return np.array([place[name] for name in wanted])
    return None
