"""What the names in a header say about which columns hold the two nodes of an edge."""

import re
from collections.abc import Sequence
from typing import NamedTuple

from ..weights import words

_FILLER = re.compile(r"\b(?:id|ids|name|node|vertex|user|account|screen|label|index)\b|(?:node)?id$| ")
_FOLLOWED = "followee|followed|following|friend|leader"
# Names of the first node and of the second, and whether they imply that the first listens to the second.
_PAIRS = (
    ("follower", _FOLLOWED, True),
    ("follower", "", True),
    ("|source|from", "followee|followed|following|follows", True),
    ("listener", "speaker", True),
    ("citing", "cited", True),
    ("retweeter", "retweeted", True),
    (
        "source|src|from|origin|sender|ego",
        "target|tgt|trg|dst|dest|destination|to|receiver|recipient|alter",
        False,
    ),
    ("start", "end", False),
    ("quelle|von", "ziel|nach", False),
    ("source|origen|origem", "cible|destino", False),
)
_LETTERS = (["u", "v"], ["i", "j"], ["v1", "v2"], ["x1", "x2"])
_NOUN = re.compile(
    r"(person|friend|contact|partner|neighbou?r|user|item|actor|author|student|member|group|parent|child|name)"
    r"s?( id| name)?"
)
_INDEX = re.compile(r"|unnamed 0|index|row|id|edge id|no|nr")


class Ends(NamedTuple):
    source: int
    target: int
    directed: bool = False


def named_ends(names: Sequence[str]) -> Ends | None:
    """The columns that a header names as the two nodes, or None if the row does not read as a header."""
    spelled = [words(name) for name in names]
    # A name made only of filler, such as "user_id", becomes empty; a column with no name matches nothing.
    cores = [_FILLER.sub("", name) if name and not _INDEX.fullmatch(name) else "?" for name in spelled]
    for first, second, directed in _PAIRS:
        sources = [i for i, core in enumerate(cores) if re.fullmatch(first, core)]
        targets = [i for i, core in enumerate(cores) if re.fullmatch(second, core)]
        if sources and targets:
            return Ends(sources[0], targets[0], directed)
    return None


def generic_ends(names: Sequence[str]) -> bool:
    """Whether the first two names are a pair like node1, node2 or person, friend. Nodes can be, too."""
    first, second = words(names[0]), words(names[1])
    stem = first[:-1]
    paired = len(stem) > 1 and (first, second) in ((stem + "1", stem + "2"), (stem + "a", stem + "b"))
    nouns = _NOUN.fullmatch(first) and _NOUN.fullmatch(second)
    return paired or bool(nouns) or [first, second] in _LETTERS


def is_row_key(name: str) -> bool:
    """Whether a first column with this name numbers or dates the rows, so that the nodes come after it."""
    return bool(_INDEX.fullmatch(words(name))) or words(name) in ("t", "time", "timestamp", "date", "year")
