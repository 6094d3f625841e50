"""Reads the cells of a table as numbers or as the names of nodes."""

import math
import re
import unicodedata
from collections.abc import Callable, Collection, Mapping
from decimal import Decimal

import numpy as np
from numpy.typing import NDArray

from ....common.arrays import Floats, Ints
from ....common.errors import quote
from ..options import AUTO, Options
from ..source import Source
from .table import Table

_NUMBER = re.compile(r"[-+−]?[.,]?\d[\d.,]*(?:[eE][-+]?\d+|[dD][-+]\d+)?")
_GROUPED = {
    ".": re.compile(r"[-+]?[1-9]\d{0,2}(?:,\d{3})+(?:\.\d*)?"),
    ",": re.compile(r"[-+]?[1-9]\d{0,2}(?:\.\d{3})+(?:,\d*)?"),
}
MISSING = {"", "na", "n/a", "#n/a", "nan", "null", "none", "inf", "-", "–", "—", ".", "?"}
#: What people write for a link and for none.
MARKS = dict.fromkeys(
    ("true", "wahr", "vrai", "verdadero", "yes", "ja", "oui", "sí", "x", "×", "✓", "✔"), "1"
)
MARKS |= dict.fromkeys(("false", "falsch", "faux", "falso", "no", "nein", "non"), "0")
_ID_AS_FLOAT = re.compile(r"-?\d+\.0+|-?\d(?:\.\d+)?[eE]\+\d\d")


def is_number(text: str) -> bool:
    return _NUMBER.fullmatch(text.strip()) is not None


def is_missing(text: str) -> bool:
    return text.casefold() in MISSING


def is_word(text: str) -> bool:
    """Whether a cell could not stand for a link or for its absence."""
    return not (is_missing(text) or text.casefold() in MARKS or is_number(text))


def stated_missing(options: Options) -> set[str]:
    return set() if options.missing in (AUTO, "none") else set(map(plain, options.missing.split(",")))


def is_fraction(text: str) -> bool:
    return re.fullmatch(r"-?\d*[.,]0*[1-9]\d*|-?[\d.]+[eE]-\d+|-?\d\.0*[1-9]\d*[eE]\+00", text) is not None


def is_count(cells: list[str]) -> bool:
    """Whether the cells count up from 0 or from 1."""
    return any(cells == [str(row + first) for row in range(len(cells))] for first in (0, 1))


def mostly_numbers(cells: list[str]) -> bool:
    present = [cell for cell in cells if not is_missing(cell)]
    return bool(present) and 2 * sum(map(is_number, present)) >= len(present)


def clean_name(text: str) -> str:
    """One spelling for names that look the same."""
    return unicodedata.normalize("NFC", text.replace("\xa0", " ").strip())


def plain(text: str) -> str:
    """One spelling for comparing cells, in which 7.0 is 7."""
    if text.isdecimal():
        return text
    name = clean_name(text)
    return (
        str(int(float(name)))
        if len(name) < 40 and _ID_AS_FLOAT.fullmatch(name) and float(name) % 1 == 0
        else name
    )


def with_decimal_points(texts: list[str], separator: str) -> list[str]:
    """Turn the decimal commas of a numeric column into points. Text and a doubtful 1,234 stay as they are."""
    numbers = [text for text in texts if is_number(text)]
    if not mostly_numbers(texts) or not any("," in text for text in numbers):
        return texts
    point, comma = (all(math.isfinite(_number(text, mark)) for text in numbers) for mark in ".,")
    if not comma or (point and separator != ";"):
        return texts
    return [text.replace(".", "").replace(",", ".") if is_number(text) else text for text in texts]


def by_each_mark(texts: list[str]) -> tuple[Floats, Floats]:
    """The values of the texts if the decimal mark is a point, and if it is a comma; NaN for no number."""
    spelled = [_as_python_spells(text) for text in texts]
    point, comma = (np.fromiter((_number(text, mark) for text in spelled), float) for mark in ".,")
    return point, comma


def read_weights(table: Table, column: int, separator: str, meanings: Mapping[str, str] = {}) -> Floats:
    """A column of numbers, with a decimal point or a decimal comma, or of lower-case `meanings` for them."""
    try:
        values = np.concatenate([np.fromiter(map(float, batch), float) for batch in table.column(column)])
        if np.isfinite(values).all() and not any(map(is_number, meanings)):
            return values
    except ValueError:
        pass
    codes, texts = table.distinct(column)
    point, comma = by_each_mark([meanings.get(plain(text).casefold()) or text for text in texts])
    fits_point, fits_comma = np.isfinite(point), np.isfinite(comma)

    if fits_point.all() and fits_comma.all() and separator != ";" and (point != comma).any():
        code = int((point != comma).argmax())
        raise table.source.error(
            f"weight {quote(texts[code])} could mean {point[code]:g} or {comma[code]:g}; "
            "write the weights with a decimal point and no thousands separator",
            table.first_line(codes, code),
        )
    if fits_comma.all() and any("," in text for text in texts):
        table.source.notes.append("Commas in the weights were read as decimal commas.")
        return comma[codes[:, 0]]
    if fits_point.all():
        return point[codes[:, 0]]
    if (neither := ~fits_point & ~fits_comma).any():
        code = int(neither.argmax())
        problem = f"weight {quote(texts[code])} is not a number" if texts[code] else "the weight is missing"
    else:
        code = int(max(fits_point.argmin(), fits_comma.argmin()))
        problem = f"weight {quote(texts[code])} has a different decimal mark from earlier weights"
    raise table.source.error(problem, table.first_line(codes, code))


def number_nodes(
    texts: list[str], source: Source, line_of: Callable[[int], int], absent: Collection[str] = ()
) -> tuple[Ints, NDArray[np.object_]]:
    """The node that each of these different texts names, or -1 if it is `absent`, and each node's label.

    Nodes are in numerical order if all labels are whole numbers, and otherwise in order of appearance.
    """
    source.check_counts(nodes=len(texts))
    nodes = np.arange(len(texts), dtype=np.int32)
    if absent or not all(text.isdecimal() for text in texts):
        names = ["" if absent and plain(text) in absent else clean_name(text) for text in texts]
        if all(name.isdecimal() or _ID_AS_FLOAT.fullmatch(name) for name in names if name):
            names = _whole_numbers(names, source, line_of)
        places = {"": -1}
        nodes = np.fromiter((places.setdefault(name, len(places) - 1) for name in names), np.int32)
        texts = list(places)[1:]
    labels = np.array(texts, object)
    if not all(text.isdecimal() and len(text) < 20 for text in texts):
        return nodes, labels
    order = np.fromiter((int(text) for text in texts), np.uint64).argsort(kind="stable")
    rank = np.full(len(order) + 1, -1, np.int32)
    rank[order] = np.arange(len(order))
    return rank[nodes], labels[order]


def _whole_numbers(names: list[str], source: Source, line_of: Callable[[int], int]) -> list[str]:
    """Undo what a spreadsheet or `numpy.savetxt` does to ids, so that 7.0 and 7 are one node."""
    result = []
    for code, name in enumerate(names):
        if name.isdecimal() or not 0 < len(name) <= 40:
            result.append(name)
            continue
        number = Decimal(name)
        # R writes 100000 as 1e+05, so only long ids are taken to have lost their last digits.
        if number.adjusted() >= max(11, len(number.as_tuple().digits)):
            raise source.error(
                f"the id {quote(name)} has been rounded, probably by a spreadsheet; export the ids as text",
                line_of(code),
            )
        result.append(str(int(number)) if number == int(number) else name)
    if result != names:
        source.notes.append("Ids written like 7.0 or 7e+00 were read as whole numbers.")
    return result


def _as_python_spells(number: str) -> str:
    """Without blanks between thousands, a typesetter's minus or Fortran's D for the exponent."""
    return re.sub(r"(?<=[\d.])[dD]", "e", re.sub(r"(?<=\d)[\s'’](?=\d{3}\b)", "", number)).replace("−", "-")


def _number(text: str, mark: str) -> float:
    """The value of `text` if `mark` is the decimal mark, or NaN."""
    other = "," if mark == "." else "."
    if other in text and not _GROUPED[mark].fullmatch(text):
        return math.nan
    try:
        return float(text.replace(other, "").replace(mark, "."))
    except ValueError:
        return math.nan
