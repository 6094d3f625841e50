"""The Studies page."""

import csv
import io
import zipfile
from collections.abc import Callable
from functools import partial
from pathlib import Path
from typing import Any

import panel as pn

from ...common.errors import InputError
from ...common.limits import STUDY_RUNS, setting
from ...live.pool import shared_pool
from ...live.runner import explain
from ...live.study_job import StudyJob
from ...networks.catalogue import REAL, Catalogue, is_file, upload_name
from ...networks.generators import GENERATORS
from ...results.source import Source
from ...scenario import Scenario
from ...scenario.settings import SETTINGS, options_of
from ...studies.paper import TITLES, paper_studies
from ...studies.study import MEASURE, Study
from ..controls.widgets import button, grid, stack, styled, widget_for
from ..readouts import banner
from ..table_dialog import TableDialog
from ..template import page
from ..transport.connection import Connection
from ..transport.feed import Feed
from ..transport.loop import on_loop
from ..transport.messages import Hello, Patch
from ..transport.uploads import Uploads

_OWN = "own"
_NOT_SWEPT = ("checksum", "node_table", "node_table_checksum", "node_table_encoding", "closure")


class StudiesPage:
    def __init__(
        self, connection: Connection, data_folder: Path | None, on_problem: Callable[[InputError], None]
    ) -> None:
        self._on_problem = on_problem
        self._catalogue = Catalogue(data_folder)
        self._feed = Feed(connection, self._draw, self._report)
        self._job: StudyJob | None = None
        self._problem: InputError | None = None
        self._visitor = ""
        self._uploads: Uploads | None = None
        #: By a file's name, the settings that identify it and say how it is read.
        self._files: dict[str, dict[str, Any]] = {}
        self._dialog = TableDialog(self._feed, self._catalogue, self._report)

        titles = {title: name for name, title in TITLES.items()} | {"Your own sweep": _OWN}
        networks = {"As in the paper": ""} | {generator.title: name for name, generator in GENERATORS.items()}
        networks |= {title: name for name, title in REAL.items()} | {
            name: name for name in self._catalogue.files()
        }
        self._study = styled(pn.widgets.Select, label="Study", options=titles)
        self._network = styled(pn.widgets.Select, label="Network", options=networks)
        self._component = widget_for(SETTINGS["component"])
        self._runs = styled(
            pn.widgets.IntInput, label="Runs in each cell", value=None, placeholder="standard"
        )
        self._measure = widget_for(MEASURE)
        self._axes = [
            (
                styled(pn.widgets.Select, label=f"Setting {n}"),
                styled(pn.widgets.TextInput, label=f"Values {n}"),
            )
            for n in (1, 2, 3, 4)
        ]
        self._sweep = stack(self._measure, grid(*(widget for pair in self._axes for widget in pair)))
        for widget in (self._study, self._network):
            widget.param.watch(on_loop(self._offer_settings), "value")
        self._network.param.watch(on_loop(lambda event: self._dialog.close()), "value")
        self._offer_settings()
        self._axes[0][0].value, self._axes[0][1].value = "s", "0.1, 0.5, 0.9"

        self._feed.on("ready", self._greet)
        self._feed.on("dismiss", lambda _: self._report(None))
        self._feed.on("table-open", lambda _: self._reopen())
        self._feed.on("download", lambda _: shared_pool().submit(self._pack, long=True))
        self._feed.notify()
        connection.on_close(self._close)

    def template(self) -> pn.Template:
        run = button("Run", self._run, css_classes=["transport", "play"])
        cancel = button("Cancel", self._cancel, css_classes=["transport", "pause"])
        return page(
            "studies.html",
            {
                "choice": stack(self._study, self._network, self._component),
                "form": stack(self._runs, self._sweep, grid(run, cancel)),
            },
        )

    def _greet(self, hello: Hello) -> None:
        if not self._uploads:
            self._visitor, self._uploads = hello.visitor, Uploads.of_tab(hello.tab)
            self._catalogue.uploads = self._uploads.files
            self._uploads.accept(self._feed, self._use_upload)

    def _use_upload(self, kind: str, name: str, checksum: str, path: Path) -> None:
        self._report(None)
        self._dialog.open(
            Scenario(network=upload_name(name), checksum=checksum), self._use_file, when="table"
        )

    def _use_file(self, settings: dict[str, Any], source: Source) -> None:
        file = Scenario(**settings)
        name, chosen = file.network, file.essentials()
        self._files[name] = {key: chosen[key] for key in settings if key in chosen and key != "network"}
        self._network.param.update(options=self._network.options | {name: name}, value=name)

    def _run_on_file(self, settings: dict[str, Any], source: Source) -> None:
        self._use_file(settings, source)
        self._run()

    def _reopen(self) -> None:
        if self._from_a_file:
            name = self._network.value
            self._dialog.open(Scenario(network=name, **self._files.get(name, {})), self._use_file)

    @property
    def _from_a_file(self) -> bool:
        return bool(self._network.value) and is_file(self._network.value)

    def _offer_settings(self, *events: object) -> None:
        self._sweep.visible, self._component.visible = self._study.value == _OWN, self._from_a_file
        names = [*(option.name for option in options_of(self._network.value or "ba")), *SETTINGS]
        for menu, _ in self._axes:
            menu.options = {"–": ""} | {name: name for name in names if name not in _NOT_SWEPT}

    def _studies(self) -> list[Study]:
        network = self._network.value
        chosen = {
            "replicas": self._runs.value,
            **self._files.get(network, {}),
            "component": self._component.value if self._from_a_file else None,
        }
        settings = {name: value for name, value in chosen.items() if value is not None}
        if self._study.value != _OWN:
            return paper_studies(self._study.value, [network] if network else [], settings)
        axes: dict[str, list[Any]] = {"network": [network or "ba"]}
        for menu, values in self._axes:
            if menu.value:
                axes[menu.value] = [
                    v.strip()
                    for v in next(csv.reader([values.value[:10_000]], skipinitialspace=True), [])
                    if v.strip()
                ]
        return [Study(axes, settings, self._measure.value, most_cells=2000)]

    def _run(self) -> None:
        try:
            if self._job and self._job.running:
                raise InputError("a study is running; cancel it first")
            if self._from_a_file and self._network.value not in self._files:
                # The study's own process could not ask about a file of the data folder.
                self._dialog.open(Scenario(network=self._network.value), self._run_on_file, when="question")
                return
            studies = self._studies()
            if (runs := sum(cell.replicas or 1 for study in studies for _, cell in study.cells())) > setting(
                STUDY_RUNS
            ):
                raise InputError(
                    f"this study has {runs:,} runs and the page allows {setting(STUDY_RUNS):,}; "
                    "use wmm-dash study"
                )
            self._job = StudyJob(studies, self._visitor, self._catalogue, self._feed.notify)
            self._report(None)
        except Exception as error:
            self._report(explain(error))

    def _cancel(self) -> None:
        if self._job and self._job.running:
            self._job.cancel()

    def _report(self, problem: InputError | None) -> None:
        if problem:
            self._on_problem(problem)
        self._problem = problem
        self._feed.notify()

    def _draw(self, patch: Patch) -> None:
        job = self._job
        news = job.news if job else {}
        if job and not job.running and "problem" in news:
            self._problem = InputError(news.pop("problem"))
        progress = news.get("progress", {"done": 0, "total": 0, "seconds_left": None})
        patch.text["status"] = _status(job, progress)
        patch.page |= {
            "state": "playing" if job and job.running else "ended" if "finished" in news else "paused",
            "problem": banner(self._problem),
            "progress": progress["done"] / max(progress["total"], 1),
            "from_file": self._from_a_file,
        }
        self._dialog.draw(patch)
        patch.markup["results"] = news.get("results", "")

    def _pack(self) -> None:
        if not self._job or "finished" not in self._job.news:
            return
        try:
            with zipfile.ZipFile(packed := io.BytesIO(), "w", zipfile.ZIP_DEFLATED) as archive:
                for path in sorted(self._job.folder.rglob("*.*")):
                    if path.parent.name != "cells" and not path.name.startswith("."):
                        archive.write(path, path.relative_to(self._job.folder))
            self._feed.send_file("study.zip", [packed.getvalue()])
        except OSError as error:
            self._feed.soon(partial(self._report, explain(error)))

    def _close(self) -> None:
        self._cancel()
        self._dialog.close()
        if self._uploads:
            self._uploads.release()


def _status(job: StudyJob | None, progress: dict[str, Any]) -> str:
    if job is None:
        return "Choose a study and press Run."
    cells = f"{progress['done']:,} of {progress['total']:,} cells"
    if not job.running:
        return (
            f"Finished: {cells}."
            if "finished" in job.news
            else f"Stopped at {cells}. Run resumes from there."
        )
    if (seconds := progress["seconds_left"]) is None:
        return "Starting…" if not progress["total"] else f"{cells}."
    if progress["done"] == progress["total"]:
        return f"{cells}; drawing the figures…"
    return f"{cells}; about {f'{seconds / 60:.0f} minutes' if seconds > 100 else f'{seconds:.0f} s'} left."
