"""Kernels that cut UTF-8 text into cells and number the distinct ones, without holding the GIL."""

import numpy as np
from numba import njit
from numpy.typing import NDArray

from ...arrays import Ints

Bytes = NDArray[np.uint8]

TAB, NEWLINE, SPACE, QUOTE, HASH, PERCENT, APOSTROPHE, OPEN_BRACE = b"\t\n \"#%'{"


@njit(inline="always")
def _is_padding(byte: int, separator: int) -> bool:
    return byte == SPACE or (byte == TAB and separator != TAB)


@njit(inline="always")
def _ends_cell(byte: int, separator: int) -> bool:
    return byte == NEWLINE or byte == separator or (byte == TAB and separator == SPACE)


@njit(inline="always")
def _line_end(text: Bytes, at: int) -> int:
    while text[at] != NEWLINE:
        at += 1
    return at


@njit(inline="always")
def _starts_comment(text: Bytes, at: int, column: int, separator: int, hashtags: bool) -> bool:
    if text[at] != HASH:
        return text[at] == PERCENT and column == 0
    if hashtags and text[at + 1] >= ord("0"):
        return False
    return column == 0 or (column >= 2 and separator == SPACE)


@njit(cache=True, nogil=True)
def split(
    text: Bytes, separator: int, hashtags: bool, spans: Ints, bounds: Ints, lines: Ints
) -> tuple[int, int, int]:
    """Find the cells of `text`, which must end with a newline.

    Cell k is `text[spans[k, 0]:spans[k, 1]]`. Row r begins on `lines[r]` and has cells `bounds[r]` up to
    `bounds[r + 1]`. Comments, empty rows and empty cells at the end of a row are left out. Nothing is
    written beyond the arrays, so a call with empty ones gives the sizes.

    Returns the numbers of rows and cells, and the line of a quote that is never closed, or 0.
    """
    at, line, rows, cells = 0, 1, 0, 0
    while at < len(text):
        first_line, column, filled = line, 0, 0
        while True:
            while _is_padding(text[at], separator):
                at += 1
            start, byte = at, text[at]
            if _starts_comment(text, at, column, separator, hashtags):
                at = _line_end(text, at)
                break
            closing = -1
            if byte == QUOTE:
                at += 1
                while at < len(text) and (text[at] != QUOTE or text[at + 1] == QUOTE):
                    line += text[at] == NEWLINE
                    at += 2 if text[at] == QUOTE else 1
                if at >= len(text):
                    return rows, cells, first_line
                closing = at
            elif byte == OPEN_BRACE and column >= 2 and text[at + 1] in (APOSTROPHE, QUOTE):
                at = _line_end(text, at)  # A networkx dictionary ends the row and has separators inside.
            while not _ends_cell(text[at], separator):
                at += 1
            end = at
            while end > start and _is_padding(text[end - 1], separator):
                end -= 1
            if end == closing + 1 and byte == QUOTE:
                start, end = start + 1, closing
            if cells + column < len(spans):
                spans[cells + column, 0], spans[cells + column, 1] = start, end
            column += 1
            if end > start:
                filled = column
            if text[at] == NEWLINE:
                break
            at += 1
        if filled:
            cells += filled
            if rows < len(lines):
                lines[rows], bounds[rows + 1] = first_line, cells
            rows += 1
        at += 1
        line += 1
    return rows, cells, 0


@njit(inline="always")
def _key(text: Bytes, start: int, end: int, salt: int) -> int:
    """Up to seven bytes are their own key, which is positive. Longer text gets a negative hash."""
    if end - start < 8:
        key = 1
        for at in range(start, end):
            key = key << 8 | text[at]
        return key
    key = salt
    for at in range(start, end):
        key = (key ^ text[at] ^ (key >> 29)) * 0x100000001B3
    return key | -(2**63)


@njit(inline="always")
def _slot(key: int, salt: int, size: int) -> int:
    mixed = (key ^ salt) * 0x2545F4914F6CDD1D
    return ((mixed ^ (mixed >> 32)) * 0x2545F4914F6CDD1D >> 32) & (size - 1)


@njit(inline="always")
def _same(text: Bytes, spans: Ints, one: int, other: int) -> bool:
    length = spans[one, 1] - spans[one, 0]
    if length != spans[other, 1] - spans[other, 0]:
        return False
    at = 0
    while at < length and text[spans[one, 0] + at] == text[spans[other, 0] + at]:
        at += 1
    return at == length


@njit(cache=True, nogil=True)
def number_cells(text: Bytes, spans: Ints, salt: int, most: int, codes: Ints, firsts: Ints) -> int:
    """Give equal cells the same code, counting from 0, and put the first cell of each kind in `firsts`.

    Returns the number of kinds, or stops at `most + 1`. `salt` varies the hash and not the result.
    """
    table = np.zeros((1024, 2), np.int64)  # Rows of key and code, open addressing; key 0 marks a free row.
    count = 0
    for cell in range(len(spans)):
        key = _key(text, spans[cell, 0], spans[cell, 1], salt)
        slot = _slot(key, salt, len(table))
        while table[slot, 0] != 0:
            if table[slot, 0] == key and (key > 0 or _same(text, spans, cell, firsts[table[slot, 1]])):
                break
            slot = (slot + 1) & (len(table) - 1)
        if table[slot, 0] == 0:
            table[slot, 0], table[slot, 1], firsts[count] = key, count, cell
            count += 1
        codes[cell] = table[slot, 1]
        if count > most:
            break
        if 2 * count > len(table):
            old, table = table, np.zeros((2 * len(table), 2), np.int64)
            for row in range(len(old)):
                if old[row, 0] != 0:
                    slot = _slot(old[row, 0], salt, len(table))
                    while table[slot, 0] != 0:
                        slot = (slot + 1) & (len(table) - 1)
                    table[slot, 0], table[slot, 1] = old[row, 0], old[row, 1]
    return count


@njit(cache=True, nogil=True)
def join_cells(text: Bytes, spans: Ints, joined: Bytes) -> None:
    """Copy the cells into `joined`, which holds zeros, leaving one zero after each."""
    to = 0
    for cell in range(len(spans)):
        for at in range(spans[cell, 0], spans[cell, 1]):
            joined[to] = text[at]
            to += 1
        to += 1
