"""Excel workbooks, .xlsx or .xls, with a network on one sheet."""

from ....common.errors import InputError, Question, listing, quote
from ..description import Description
from ..options import AUTO
from ..source import Source
from . import delimited, workbook


def recognises(source: Source) -> bool:
    return workbook.recognises(source)


def read(source: Source) -> Description:
    sheets = workbook.sheets(source)
    errors: list[tuple[workbook.Sheet, InputError]] = []
    for sheet in likeliest(sheets, source):
        try:
            described = _read_sheet(sheet, sheets, source)
        except InputError as error:
            if sheet.lean > 0 or isinstance(error, Question):
                raise
            errors.append((sheet, error))
            continue
        others = source.preview.sheets[1:]
        source.notes.append(f"Read sheet {quote(sheet.title)}{f', not {listing(others)}' if others else ''}.")
        source.notes += sheet.text.notes
        sheet.text.notes = source.notes  # The weights are read later, and may add notes.
        return described
    if len(errors) > 1:
        _read_sheet(errors[0][0], sheets, source)  # so that the preview shows the sheet of the message
    raise errors[0][1]


def likeliest(sheets: list[workbook.Sheet], source: Source) -> list[workbook.Sheet]:
    """Only these are tried, so that a fault in the links is not hidden by another sheet."""
    if (wanted := source.options.sheet) == AUTO:
        return [sheet for sheet in sheets if sheet.lean == max(other.lean for other in sheets)]
    named = [sheet for sheet in sheets if sheet.title.casefold() == wanted.casefold()]
    if found := named or [sheet for sheet in sheets if str(sheet.number) == wanted]:
        return found
    source.preview.sheets = [sheet.title for sheet in sheets]
    raise source.error(
        f"there is no sheet {quote(wanted)} with content; choose {listing(source.preview.sheets, 10)}"
    )


def _read_sheet(sheet: workbook.Sheet, sheets: list[workbook.Sheet], source: Source) -> Description:
    sheet.text.options, sheet.text.preview = source.options, source.preview
    source.preview.sheets = [sheet.title, *(other.title for other in sheets if other is not sheet)]
    try:
        return delimited.read(sheet.text, workbook.SEPARATOR)
    except Question as question:
        if len(sheets) > 1:
            question.remedies = {
                label: {"sheet": sheet.title, **way} for label, way in question.remedies.items()
            }
        raise
