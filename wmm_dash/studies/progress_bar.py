"""A study's progress in a terminal or a notebook."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager

from tqdm import tqdm

from .scheduling import Progress


@contextmanager
def progress_bar(*, shown: bool = True) -> Iterator[Callable[[Progress], None]]:
    """A function to call with each report. The bar appears at the first, which knows what is done already."""
    bars: list[tqdm] = []

    def show(progress: Progress) -> None:
        if not bars:
            total, done = progress.total, progress.done
            bars.append(tqdm(total=total, initial=done, unit="cell", smoothing=0, disable=not shown))
        bars[0].update(progress.done - bars[0].n)

    try:
        yield show
    finally:
        for bar in bars:
            bar.close()
