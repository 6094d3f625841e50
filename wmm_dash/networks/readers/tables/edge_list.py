"""Edge lists: a row of delimited text for each edge, as SNAP, KONECT, networkx and Gephi write them."""

import re
from dataclasses import replace
from functools import partial

import numpy as np
from numpy.typing import NDArray

from ....common.arrays import Floats, Ints
from ....common.errors import quote
from ....common.wording import counted
from ..description import Column, Description
from ..source import Source
from ..weights import words
from .cells import is_count, is_number, mostly_numbers, read_nodes, read_weights
from .headers import is_row_key
from .layout import Layout, find_layout
from .lookalikes import other_kind
from .sample import Sample, note_title
from .table import Table

_TYPES = {"directed": True, "undirected": False, "mutual": False}
_VALUE = r"""['"]\s*:\s*(?:np\.\w+\()?['"]?([^,'")}]*)"""


def describe(head: Sample, table: Table) -> Description:
    source = table.source
    layout, comments = find_layout(source, head), head.comments
    table = table.rows(int(np.searchsorted(table.lines, layout.start)))
    if kind := other_kind(layout, len(table)):
        raise source.error(
            f"this looks like {kind}, not an edge list; if it is one, "
            'head its two node columns "source" and "target"'
        )
    _note_layout(layout, source)
    if not layout.names:
        table = _without_counts(table)
    table.check_widths(
        layout.width,
        "an edge list has one link on each line, and quotes around any name or number that contains "
        "the separator",
    )
    _check_declared_count(table, comments)

    nodes, labels = read_nodes(table, layout.ends.source, layout.ends.target)
    _check_single_header(table, layout, nodes, labels)
    file = Description(
        len(labels), nodes[:, 0], nodes[:, 1], labels, columns=_columns(table, layout), lines=table.lines
    )
    if comments and re.match(r"\s*bip\b", comments[0]):
        return _two_sided(file, labels, source)
    return _with_direction(file, table, layout, comments)


def _note_layout(layout: Layout, source: Source) -> None:
    note_title(layout.titles, source)
    if layout.names:
        one, other = (quote(layout.names[index]) for index in layout.ends[:2])
        source.notes.append(f"Each link goes from column {one} to column {other}.")
    elif not is_number(layout.sample[0][layout.ends.source]):
        source.notes.append(f"No header was recognised, so line {layout.start} is the first link.")


def _without_counts(table: Table) -> Table:
    """Drop a first row such as "34 78" or "34 34 78" that gives the numbers of nodes and edges."""
    first, rest = table.row(0), table.rows(1)
    if len(first) > 3 or len(set(first[:-1])) != 1 or first[-1] != str(len(rest)) or not len(rest):
        return table
    if len(first) == rest.widths[0]:
        names = rest.distinct(0, 1)[1]
        if first[0] != str(len(names)) or len(rest) <= len(names) or first[-1] in names:
            return table
    table.source.notes.append(f"Skipped line {table.lines[0]}, which counts the nodes and links.")
    return rest


def _check_single_header(table: Table, layout: Layout, nodes: Ints, labels: NDArray[np.object_]) -> None:
    """Files joined end to end repeat their header, which would pass for an edge."""
    if not layout.names:
        return
    one, other = (labels == layout.names[index] for index in layout.ends[:2])
    if one.any() and (repeats := one[nodes[:, 0]] & other[nodes[:, 1]]).any():
        raise table.source.error("the header is repeated; remove it", int(table.lines[repeats.argmax()]))


def _check_declared_count(table: Table, comments: list[str]) -> None:
    """Compare the rows with the number that a SNAP or KONECT comment promises."""
    text = "\n".join(comments)
    found = re.search(r"\bEdges: *(\d{1,12})\b", text) or re.match(
        r" *(?:a?sym|bip) .*\n *(\d{1,12})\b", text
    )
    if not found or len(table) >= int(found[1]):
        return
    problem = f"a comment promises {counted(int(found[1]), 'link')} but the file lists {len(table):,}"
    if not table.source.utf8.endswith(b"\n"):
        raise table.source.error(f"the file is cut off: {problem}", int(table.lines[-1]))
    table.source.notes.append(f"The file may be cut off: {problem}.")


def _columns(table: Table, layout: Layout) -> list[Column]:
    columns = []
    for index in range(layout.width):
        name = layout.names[index] if layout.names else ""
        cells = [row[index] for row in layout.sample]
        if index in layout.ends[:2] or (index < min(layout.ends[:2]) and _is_index(name, cells)):
            continue
        if re.match(r"""\{['"}]""", cells[0]):
            columns += _dictionary_columns(table, index, cells)
        else:
            reader = partial(read_weights, table, index, layout.separator)
            third = not layout.names and index == layout.ends.target + 1
            columns.append(Column(name or str(index + 1), reader, mostly_numbers(cells), conventional=third))
    return columns


def _is_index(name: str, cells: list[str]) -> bool:
    return is_row_key(name) or (is_count(cells) and "weight" not in words(name))


def _dictionary_columns(table: Table, index: int, sample: list[str]) -> list[Column]:
    """A column for each key of networkx's dictionaries. They are matched as text, never evaluated."""
    if len(cut := np.flatnonzero(table.last_bytes() != ord("}"))) and table.widths[cut[-1]] > index:
        raise table.source.error(
            "the dictionary is not closed; the file may be cut off", table.lines[cut[-1]]
        )
    values: dict[str, list[str]] = {"weight": ["1"]} if b"'weight':" in table.source.utf8 else {}
    for cell in sample:
        for key, value in re.findall(r"""['"]([^'"]{1,100})""" + _VALUE, cell[:10_000]):
            values.setdefault(key, []).append(value)
    return [
        Column(key, partial(_dictionary_values, table, index, key), mostly_numbers(found))
        for key, found in values.items()
    ]


def _dictionary_values(table: Table, index: int, key: str) -> Floats:
    pattern = re.compile("['\"]" + re.escape(key) + _VALUE)
    values = np.ones(len(table))  # As in networkx, an edge without the key weighs 1.
    for row, cell in enumerate(cell for batch in table.column(index) for cell in batch):
        if found := pattern.search(cell):
            try:
                values[row] = float(found[1])
            except ValueError:
                raise table.source.error(
                    f"weight {quote(found[1])} is not a number", int(table.lines[row])
                ) from None
    return values


def _with_direction(file: Description, table: Table, layout: Layout, comments: list[str]) -> Description:
    for index, name in enumerate(layout.names):
        if words(name) in ("type", "edge type", "direction") and index not in layout.ends[:2]:
            codes, texts = table.distinct(index)
            kinds = [_TYPES.get(text.strip(" .").casefold()) for text in texts]
            if all(kind is None for kind in kinds):
                continue
            for code, text in enumerate(texts):
                if kinds[code] is None and text:
                    problem = f"type {quote(text)} is neither Directed nor Undirected"
                    raise table.source.error(problem, table.first_line(codes, code))
            evidence = f"column {quote(name)} says so"
            if len(stated := set(kinds) - {None}) == 1:
                return replace(file, directed=stated.pop(), evidence=evidence)
            # Gephi takes an edge with no type to be directed.
            each = np.array([kind is not False for kind in kinds])[codes[:, 0]]
            return replace(file, directed=each, evidence=f"{evidence} of some links")
    for comment in comments:
        if (directed := _declared_direction(comment.casefold())) is not None:
            return replace(file, directed=directed, evidence="a comment in the file says so")
    if layout.ends.directed:
        return replace(file, directed=True, evidence="the header says who listens to whom")
    return file


def _declared_direction(comment: str) -> bool | None:
    if re.search(r"^\s*sym\b|\b(un|non-?|not )directed\b|\bdirected\s*[:=]\s*(false|no|0)\b", comment):
        return False
    return True if re.search(r"^\s*asym\b|\bdirected\b(?! by)", comment) else None


def _two_sided(file: Description, labels: NDArray[np.object_], source: Source) -> Description:
    """KONECT numbers the two sides of a bipartite network separately, so its two nodes 1 are different."""
    left, sources = np.unique(file.sources, return_inverse=True)
    right, targets = np.unique(file.targets, return_inverse=True)
    source.notes.append('The network is bipartite, so each node is called "left" or "right" with its id.')
    return replace(
        file,
        size=len(left) + len(right),
        sources=sources,
        targets=targets + len(left),
        labels=[f"left {labels[node]}" for node in left] + [f"right {labels[node]}" for node in right],
        directed=False,
        evidence="it is bipartite",
    )
