"""How each closure is drawn, in whichever plot."""

from typing import Any

from .chart import Dash, Layer
from .palette import CLOSURE_COLOURS

NAMES = {"paper": "Paper’s theory", "exact": "Exact closure"}
_DASHES: dict[str, Dash] = {"paper": "solid", "exact": "dashed"}


def theory_line(closure: str, columns: tuple[str, ...], **more: Any) -> Layer:
    return Layer(
        closure, "line", columns, CLOSURE_COLOURS[closure], 3, _DASHES[closure], legend=NAMES[closure], **more
    )
