"""How each closure is named and drawn, in whichever plot."""

from typing import Any, NamedTuple

from .chart import Dash, Layer


class Look(NamedTuple):
    name: str
    colour: str
    dash: Dash
    sentence: str


THEORIES = {
    "paper": Look(
        "Paper’s theory",
        "#0f9d74",
        "solid",
        "Everyone hears new strangers at each step, and a tie between two of them is settled by chance.",
    ),
    "exact": Look(
        "Exact closure",
        "#d6408f",
        "dashed",
        "Everyone hears new strangers at each step, and a tie is settled as the model settles it.",
    ),
    "pair": Look(
        "Pair closure",
        "#8a4dff",
        "solid",
        "Neighbours stay and grow alike, and each pooled run settles on an opinion of its own.",
    ),
}


def theory_line(closure: str, columns: tuple[str, ...], **more: Any) -> Layer:
    look = THEORIES[closure]
    return Layer(closure, "line", columns, look.colour, 3, look.dash, legend=look.name, **more)
