"""Excel workbooks, .xlsx or .xls, with an edge list or an adjacency matrix on one sheet."""

from ....common.errors import InputError, listing, quote
from ..description import Description
from ..source import Source
from . import delimited, workbook


def recognises(source: Source) -> bool:
    return workbook.recognises(source)


def read(source: Source) -> Description:
    sheets = workbook.sheets(source)
    # Only the likeliest sheets are tried, so that a fault in the links is not hidden by another sheet.
    likeliest = max(sheet.lean for sheet in sheets)
    errors = []
    for sheet in (sheet for sheet in sheets if sheet.lean == likeliest):
        try:
            described = delimited.read(sheet.text, workbook.SEPARATOR)
        except InputError as error:
            if likeliest > 0:
                raise
            errors.append(error)
            continue
        others = [other.title for other in sheets if other is not sheet]
        source.notes.append(f"Read sheet {quote(sheet.title)}{f', not {listing(others)}' if others else ''}.")
        source.notes += sheet.text.notes
        sheet.text.notes = source.notes  # The weights are read later, and may add notes.
        return described
    raise errors[0]
