"""A table with a row for each node, such as one of opinions."""

import re

import numpy as np
from numpy.typing import NDArray

from ..source import Source
from ..weights import words
from . import workbook
from .cells import clean_name, is_count, is_fraction, is_number, with_decimal_points
from .layout import preamble
from .sample import TITLE_ROWS, Rows, split_text, usual_width
from .table import Table

_MAX_COLUMNS = 1000
_KEY = re.compile(r"(node|vertex|user|person|actor|account|screen)? ?(id|name|label|key)?")
_VALUE = re.compile(r"(initial )?(opinion|value|party|group|class)s?")


def read(source: Source) -> dict[str, NDArray[np.object_]]:
    separator = None
    if workbook.recognises(source):
        source = min(workbook.sheets(source), key=lambda sheet: sheet.lean).text
        separator = workbook.SEPARATOR
    head, table = split_text(source, separator)
    skipped, has_header = _preamble(head.rows)
    names = [clean_name(name) for name in head.rows[skipped]] if has_header else []
    table = table.rows(skipped + has_header)
    if not len(table):
        raise source.error("the table has a header but no rows")
    if names and (table.widths == len(names) + 1).all() and _has_row_names(table, head.separator):
        names = ["", *names]
    width = len(names) or int(table.widths.max())
    source.check_counts(nodes=len(table))
    if (widest := int(table.widths.max())) > _MAX_COLUMNS:
        raise source.error(f"the table has {widest:,} columns and the limit is {_MAX_COLUMNS:,}")
    table.check_widths(width, "put quotes around any name or number that contains the separator")
    source.require(8 * width * len(table))

    columns = [_column(table, index, head.separator) for index in range(width)]
    if _is_row_index(names, columns):
        names, columns = names[1:], columns[1:]
    return dict(zip(_keys(names or [""] * width), columns, strict=True))


def _preamble(rows: Rows) -> tuple[int, bool]:
    """A table of words has nothing but its column names to mark the header, so those are sought first."""
    width = usual_width(rows)
    for index, row in enumerate(rows[:TITLE_ROWS]):
        below = rows[index + 1 :]
        fits = len(row) >= width or (len(row) == width - 1 and len(row) > 1)
        if fits and _names_columns(row) and not (below and _names_columns(below[0])):
            return index, True
        if len(row) == width and any(map(is_number, row)) and not (below and _names_columns(below[0])):
            break
    return preamble(rows)


def _names_columns(row: list[str]) -> bool:
    return not any(map(is_number, row)) and any(
        _is_key(cell) or _VALUE.fullmatch(words(cell)) for cell in row
    )


def _is_key(name: str) -> bool:
    return bool(words(name) and _KEY.fullmatch(words(name)))


def _has_row_names(table: Table, separator: str) -> bool:
    """R gives its row names no heading. Between commas, the extra cell could be half a decimal number."""
    split_number = separator == "," and all(cell.isdecimal() for cell in table.row(0)[-2:])
    return not split_number and len(table.distinct(0)[1]) == len(table)


def _column(table: Table, index: int, separator: str) -> NDArray[np.object_]:
    codes, texts = table.distinct(index)
    return np.array(with_decimal_points([clean_name(text) for text in texts], separator), object)[codes[:, 0]]


def _is_row_index(names: list[str], columns: list[NDArray[np.object_]]) -> bool:
    """An unnamed first column of numbers holds the nodes themselves unless another column can."""
    if len(names) < 3 or words(names[0]) not in ("", "unnamed 0") or not all(map(str.isdecimal, columns[0])):
        return False
    if any(map(_is_key, names[1:])):
        return True
    second = columns[1].tolist()
    return (
        is_count(columns[0].tolist())
        and len(set(second)) == len(second)
        and not any(map(is_fraction, second))
    )


def _keys(names: list[str]) -> list[str]:
    keys: list[str] = []
    for number, name in enumerate(names, 1):
        key = name or str(number)
        while key in keys:
            key += f" ({number})"
        keys.append(key)
    return keys
