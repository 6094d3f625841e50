"""The live page: one store, its controls and its plots, placed in `assets/templates/page.html`."""

from collections.abc import Callable
from pathlib import Path
from typing import Any

import panel as pn

from ...common.errors import InputError
from ...dynamics.settings import STEPS
from ...networks.catalogue import Catalogue
from ...teaching.lessons import Lessons
from ...teaching.rooms import Rooms
from ...teaching.teacher import Teaching
from ..controls.interventions import intervention_controls, node_controls
from ..controls.mixture import MixtureEditor, preset_menu
from ..controls.network import NetworkControls
from ..controls.opinions import observed_opinions
from ..controls.playback import s_slider, transport
from ..controls.versus import versus_controls
from ..controls.widgets import grid, setting, stack, view_setting
from ..link import DEGREE, LOG, ZOOM, Link
from ..plots import plots_by_tab
from ..readouts import problem_text, readouts, summary
from ..store import Store
from ..template import page
from ..transport.feed import Feed, Patch
from ..transport.uploads import Uploads
from .downloads import Downloads
from .inspector import inspector


class Dashboard:
    """Builds the page for the session that is being opened."""

    def __init__(
        self, data_folder: Path | None, on_problem: Callable[[InputError], None], rooms: Rooms | None
    ) -> None:
        link = Link.of_session()
        self._feed = Feed(pn.state.curdoc, self._draw)
        self._play = link.play
        self._uploads: Uploads | None = None
        self._described: object = None
        self._linked: object = None
        store = self._store = Store(link.scenario, Catalogue(data_folder), self._feed.notify)
        store.param.watch(lambda event: on_problem(event.new) if event.new else None, "problem")
        store.pace = link.pace
        store.look(**vars(link.view))
        self._feed.tell("tab", link.view.tab)
        if link.problems:
            store.refuse(InputError("\n".join(f"In the link, {problem}" for problem in link.problems)))
        store.param.watch(lambda *events: self._feed.notify(), ["problem", "pace"])

        self._plots = plots_by_tab()
        Downloads(store, self._feed)
        self._lessons = Lessons(store, self._feed)
        self._rooms = rooms
        self._teaching: Teaching | None = None

        #: Folded controls are built when they are first opened.
        self._folds: dict[str, Callable[[], Any]] = {
            "mixture": lambda: MixtureEditor(store),
            "observed": lambda: observed_opinions(store),
            "interventions": lambda: intervention_controls(store),
            "node": lambda: node_controls(store),
            "versus": lambda: versus_controls(store),
            "more": lambda: stack(
                setting(store, "rule").widget,
                setting(store, "confidence").widget,
                setting(store, "s_mixture", placeholder="skewed, or 2:5:1").widget,
                setting(store, "s_attribute").widget,
                grid(
                    setting(store, "bins").widget,
                    setting(store, "cells").widget,
                    setting(store, "lumping", placeholder="none").widget,
                ),
            ),
            "degree": lambda: view_setting(
                store, DEGREE, placeholder="any", css_classes=["inline"], width=112
            ),
            "stopping": lambda: grid(
                setting(store, "tolerance", placeholder="automatic").widget,
                setting(store, "max_steps").widget,
            ),
        }
        self._slots = {name: stack() for name in self._folds}

        self._feed.on("ready", self._greet)
        self._feed.on("pause", lambda _: store.runner.pause())
        self._feed.on("play", lambda _: store.runner.play())
        self._feed.on("step", lambda _: store.runner.step())
        self._feed.on("reset", lambda _: store.reset())
        self._feed.on("tab", lambda tab: store.look(tab=tab) if tab in self._plots else None)
        self._feed.on("seek", lambda t: store.runner.seek(STEPS.parse(t)))
        self._feed.on("tap", lambda point: store.tap(*point))
        self._feed.on("open", self._open)
        self._feed.on("dismiss", lambda _: setattr(store, "problem", None))
        self._feed.on("remedy", store.remedy)
        pn.state.on_session_destroyed(self._close)

    def template(self) -> pn.Template:
        store = self._store
        parts = {
            "transport": transport(store),
            "s": s_slider(store),
            "network": NetworkControls(store),
            "initial": preset_menu(store),
            "ensemble": grid(
                setting(store, "seed").widget, setting(store, "replicas", placeholder="automatic").widget
            ),
            "closure": setting(store, "closure").widget,
            "histogram_options": pn.Row(
                view_setting(store, ZOOM), view_setting(store, LOG), margin=0, styles={"gap": "14px"}
            ),
            "decimals": setting(
                store, "decimals", label="Decimals", css_classes=["inline"], sizing_mode=None, width=112
            ).widget,
        }
        return page("page.html", parts | self._slots, classes=self._rooms is not None)

    def _draw(self, patch: Patch) -> None:
        store = self._store
        status = store.catch_up()
        patch.text |= readouts(status) | problem_text(store.problem)
        self._lessons.draw(patch, ended=status.settled and patch.text["state"] == "ended")
        if self._teaching:
            self._teaching.draw(patch, status)
        if (frame := status.frame) is None:
            return
        for plot in self._plots[frame.view.tab]:
            plot.draw(frame, patch)
        if (frame.history, frame.scenario) != self._described:
            self._described = frame.history, frame.scenario
            patch.text |= summary(frame)
        if frame.view.tab == "network":
            patch.markup["inspector"] = inspector(frame)
        if (link := Link(frame.scenario, store.pace, frame.view)) != self._linked:
            self._linked = link
            patch.text["query"] = link.query()

    def _greet(self, hello: dict[str, Any]) -> None:
        """The browser is ready. After a lost connection it says where its run had got to."""
        if not self._uploads:
            self._uploads = Uploads.of_tab(str(hello["tab"]))
            self._uploads.accept(self._feed, self._store.use_upload, self._store.refuse)
            self._store.use_earlier_uploads(self._uploads.files)
            if self._rooms:
                secret = str(hello["teacher"])
                self._teaching = Teaching(self._rooms, self._store, self._feed, secret, self._uploads)
                if step := self._teaching.greet(str(hello.get("address"))):
                    self._store.runner.resume(step)
        if resume := hello.get("resume"):
            self._store.runner.resume(STEPS.parse(resume["step"]))
        if resume["playing"] if resume else self._play:
            self._store.runner.play()

    def _open(self, name: str) -> None:
        if build := self._folds.pop(name, None):
            self._slots[name].append(build())

    def _close(self, context: object) -> None:
        self._feed.close()
        self._store.runner.close()
        if self._uploads:
            self._uploads.release()
