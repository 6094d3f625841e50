"""What the benchmarks share: finding the Facebook networks, and printing a table."""

import os
from pathlib import Path


def facebook_path(name="Georgetown15.mat", folder=None):
    """A file under the given folder, WMM_DATA_DIR or WMM_TEST_DATA; says so if it is absent."""
    for place in filter(None, (folder, os.environ.get("WMM_DATA_DIR"), os.environ.get("WMM_TEST_DATA"))):
        if found := next(Path(place).rglob(name), None):
            return found.resolve()
    print(f"{name} is not under WMM_DATA_DIR, so its rows are left out.\n")
    return None


def print_table(header, rows):
    """A Markdown table, with its columns lined up."""
    lines = [[str(cell) for cell in line] for line in (header, *rows)]
    widths = [max(map(len, column)) for column in zip(*lines, strict=True)]
    for line in (lines[0], ["-" * width for width in widths], *lines[1:]):
        print("| " + " | ".join(cell.ljust(width) for cell, width in zip(line, widths, strict=True)) + " |")
    print(flush=True)
