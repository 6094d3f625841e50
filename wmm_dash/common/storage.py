"""Where the program keeps files between launches, and how it writes them whole."""

import os
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path


def cache_folder() -> Path:
    """For the page's studies and figures, and for downloads that no data folder can take."""
    import pooch

    return Path(os.environ.get("WMM_CACHE_DIR") or pooch.os_cache("wmm-dash"))


@contextmanager
def replacing(path: Path) -> Iterator[Path]:
    """A temporary path to write, which then takes the place of `path` in one step."""
    partial = path.with_name(f".partial-{os.getpid()}-{path.name}")
    try:
        yield partial
        partial.replace(path)
    finally:
        partial.unlink(missing_ok=True)
