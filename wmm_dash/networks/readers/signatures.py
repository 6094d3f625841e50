"""Tells files of other kinds from tables, so that they are refused by name and never misread."""

import re

from .source import Source

_BINARY = {
    rb"\x89HDF": "an HDF5 file",
    rb"PK\x03\x04": "an office document other than an .xlsx or .xls workbook",
    rb"\x89PNG|\xff\xd8\xff|GIF8[79]a|II\*\x00|MM\x00\*": "an image",
    rb"%PDF-": "a PDF document",
    rb"\x80[\x02-\x05]": "a Python pickle",
    rb"(?s).{257}ustar[\x00 ]": "a tar archive",
    rb"BZh[1-9]1AY|\xfd7zXZ|7z\xbc\xaf|Rar!\x1a|\x28\xb5\x2f\xfd": "an archive other than gzip or zip",
}
_TEXT = {
    r"\s*<(?:[?!]|(?:graph|html|svg)\b|[^\n]*</|\w+>\s*\n)": "XML or HTML",
    r'\s*(?:\{\s*["}]|\[\s*[\[{\]"]|\[[\d\s,.]+\]\s*$)': "JSON",
    r"(?:\s|(?:#|//)[^\n]*\n)*+(?:strict\s+)?(?:di)?graph\b[^\n{,]*\s*\{(?![^\n]*':)": "a Graphviz file",
    r"\s*nodedef>": "a GDF file",
    r"(?:\s|c\b[^\n]*\n)*+p +[a-z]+ +\d+ +\d+": "a DIMACS file",
}


def known_kind(source: Source) -> str | None:
    """What the start of the file shows it to be, or None if it has no signature."""
    for signature, kind in _BINARY.items():
        if re.match(signature, source.data):
            return kind
    for pattern, kind in _TEXT.items():
        if re.match(pattern, source.head[:8192], re.IGNORECASE):
            return kind
    return None


def kind_of(source: Source) -> str:
    return known_kind(source) or "binary data"
