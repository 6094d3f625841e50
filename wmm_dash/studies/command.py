"""A study from start to report. The Studies page runs it in a process apart from the server."""

import json
import sys
import time
from collections.abc import Callable, Sequence
from concurrent.futures import Executor
from contextlib import AbstractContextManager
from dataclasses import asdict, replace
from pathlib import Path

from markupsafe import Markup

from ..common.errors import InputError
from ..networks.catalogue import Catalogue
from .paper import TITLES
from .report import body, section, write_report
from .scheduling import Progress, compute_cells, open_folders
from .study import Study
from .workers import local_workers


def carry_out(
    studies: Sequence[Study],
    out: Path,
    catalogue: Catalogue,
    workers: AbstractContextManager[tuple[Executor, int]],
    tell: Callable[[Progress, str | None], None],
    *,
    previews: bool = False,
) -> Progress:
    """Finish the studies and write their files. `tell` gets the progress, and now and then the results."""
    folders = open_folders(studies, out)
    drawn: dict[Path, tuple[int, bool, Markup]] = {}
    next_preview = 0.0

    def draw(progress: Progress, final: bool) -> str:
        for folder in folders:
            whole = final or len(folder.cells) == len(list(folder.study.cells()))
            if drawn.get(folder.path, ())[:2] != (len(folder.cells), whole):
                drawn[folder.path] = len(folder.cells), whole, section(folder, save=whole)
        return body([entry[2] for entry in drawn.values()], progress)

    def report(progress: Progress) -> None:
        nonlocal next_preview
        tell(progress, None)
        if previews and 0 < progress.done < progress.total and (began := time.monotonic()) > next_preview:
            tell(progress, draw(progress, final=False))
            next_preview = began + 4 * (time.monotonic() - began)  # drawing gets a quarter of the time

    progress = compute_cells(folders, catalogue, workers, report)
    content = draw(progress, final=True)
    write_report(out, studies[0].title if len(studies) == 1 else TITLES["paper"], content)
    tell(progress, content)
    return progress


def serve_the_page() -> None:
    """Read a request from standard input and write lines of JSON."""

    def say(**news: object) -> None:
        print(json.dumps(news), flush=True)

    request = json.load(sys.stdin)
    uploads = {checksum: Path(path) for checksum, path in request["uploads"].items()}
    try:
        carry_out(
            [
                replace(Study.from_definition(definition), name=name)
                for name, definition in request["studies"]
            ],
            Path(request["out"]),
            Catalogue(request["data_folder"] and Path(request["data_folder"]), uploads),
            local_workers(request["workers"]),
            lambda progress, results: say(progress=asdict(progress), results=results),
            previews=True,
        )
    except InputError as error:
        say(problem=str(error))
    except OSError as error:
        say(problem=f"the server could not store the results: {error.strerror}")
    else:
        say(finished=True)
