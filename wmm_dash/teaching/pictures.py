"""Pictures to estimate something from. Each function draws one as SVG, and returns it with the truth."""

from base64 import b64encode
from collections.abc import Callable
from functools import lru_cache

import numpy as np

Drawn = tuple[str, float]


def _dots(rng: np.random.Generator) -> Drawn:
    """One to a cell of a grid, so that none hides another."""
    cells = rng.choice(30 * 20, rng.integers(90, 280), replace=False)
    places = 10 * np.column_stack([cells % 30, cells // 30]) + rng.integers(3, 8, (len(cells), 2))
    return _path("".join(f"M{x} {y}h0" for x, y in places), 4.5, "round"), len(cells)


def _dark(rng: np.random.Generator) -> Drawn:
    percent = int(rng.integers(15, 70))
    cells = rng.choice(30 * 20, 6 * percent, replace=False)
    return _path("".join(f"M{cell % 30 * 10} {cell // 30 * 10 + 5}h10" for cell in cells), 10), percent


def _thread(rng: np.random.Generator) -> Drawn:
    corners = rng.integers((10, 10), (290, 165), (rng.integers(9, 20), 2))
    bars = np.hypot(*np.diff(corners, axis=0).T).sum() / 40
    thread = "M" + "L".join(f"{x} {y}" for x, y in corners)
    return _path(thread, 1.5) + _path("M130 186h40", 6), round(float(bars))


def _path(steps: str, width: float, ends: str = "butt") -> str:
    return f'<path d="{steps}" stroke-width="{width}" stroke-linecap="{ends}"/>'


_PICTURES: dict[str, Callable[[np.random.Generator], Drawn]] = {
    "dots": _dots,
    "dark": _dark,
    "thread": _thread,
}


@lru_cache(64)
def picture(name: str, seed: int) -> tuple[str, float]:
    """A data URL, and the right answer."""
    marks, truth = _PICTURES[name](np.random.default_rng(seed))
    svg = (
        '<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 300 200"><rect width="300" height="200" '
        f'fill="white"/><g fill="none" stroke="#1b2230" stroke-linejoin="round">{marks}</g></svg>'
    )
    return f"data:image/svg+xml;base64,{b64encode(svg.encode()).decode()}", truth
