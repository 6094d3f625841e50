"""Tells files of other kinds from edge lists, so that they are refused by name and never misread."""

import re

from .source import Source

_BINARY = {
    rb"MATLAB 7\.3": "a MATLAB v7.3 file (save it again with -v7)",
    rb"\x89HDF": "an HDF5 file",
    rb"(?s)PK\x03\x04.{26}[^\x00]{1,80}?\.npy|\x93NUMPY": "a NumPy file",
    rb"PK\x03\x04|\xd0\xcf\x11\xe0": "a workbook or an office document",
    rb"\x89PNG|\xff\xd8\xff|GIF8[79]a|II\*\x00|MM\x00\*": "an image",
    rb"%PDF-": "a PDF document",
    rb"\x80[\x02-\x05]": "a Python pickle",
    rb"(?s).{257}ustar[\x00 ]": "a tar archive",
    rb"BZh[1-9]1AY|\xfd7zXZ|7z\xbc\xaf|Rar!\x1a|\x28\xb5\x2f\xfd": "an archive other than gzip or zip",
}
_COMMENTS = r"(?:\s|[#%][^\n]*\n)*+"
_TEXT = {
    r"\s*%+ ?MatrixMarket": "a Matrix Market file",
    r"\s*<(?:[?!]|(?:graphml|gexf|graph|html|svg)\b|[^\n]*</|\w+>\s*\n)": "XML or HTML",
    r'\s*(?:\{\s*["}]|\[\s*[\[{\]"]|\[[\d\s,.]+\]\s*$)': "JSON",
    _COMMENTS + r"(?:(?:creator|version)\b[^\n]*\n\s*)*graph\s*\[": "a GML file",
    _COMMENTS + r"\*(?:network|vertices|arcs|edges)": "a Pajek file",
    _COMMENTS + r"dl[\s,]+(?:n[rcm]?\s*[=\d]|format\b)": "a UCINET DL file",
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


def is_plain_text(source: Source) -> bool:
    return bool(source.head) and known_kind(source) is None


def kind_of(source: Source) -> str:
    return known_kind(source) or "binary data"
