"""Leads one page through a lesson: predict, play, then read why."""

from typing import Any

from ..common.errors import InputError
from ..common.resources import templates
from ..live.runner import Status
from ..scenario.edits import Edit
from ..ui.store import Store
from ..ui.transport.feed import Feed
from ..ui.transport.messages import Hello, Patch
from ..ui.transport.uploads import Uploads
from .lesson_files import Lesson, Step, find_lessons


class Lessons:
    def __init__(self, store: Store, feed: Feed) -> None:
        self._store, self._feed = store, feed
        self._lessons: list[Lesson] = []
        self._lesson: Lesson | None = None
        self._number = 0
        self._played = self._explained = False
        self._markup: dict[str, str] = {}
        feed.on("lessons", self._list)
        feed.on("lesson", self._choose)
        feed.on("lesson-step", lambda move: self._go_to(self._number + move))
        feed.on("lesson-play", self._play)
        feed.on("lesson-explain", lambda _: self._explain())
        feed.on("drag", self._drag)

    def greet(self, hello: Hello, uploads: Uploads) -> None:
        """A lesson is not taken up again after a reload."""

    def draw(self, patch: Patch, status: Status) -> None:
        ended = status.settled and patch.page["state"] == "ended"
        if ended and self._played and not self._explained:
            self._explain()
        patch.markup |= self._markup

    @property
    def _step(self) -> Step | None:
        return self._lesson.steps[self._number] if self._lesson else None

    def _list(self, _: object) -> None:
        self._lessons, problems = find_lessons(self._store.catalogue.folder)
        self._render("lessons", "lesson_list.html", lessons=self._lessons, problems=problems)

    def _choose(self, number: int | None) -> None:
        if number is not None and not 0 <= number < len(self._lessons):
            raise InputError(f"there is no lesson {number + 1}; open the list of lessons again")
        self._lesson = None if number is None else self._lessons[number]
        self._go_to(0)

    def _go_to(self, number: int) -> None:
        self._number = max(0, min(number, len(self._lesson.steps) - 1)) if self._lesson else 0
        self._played = self._explained = False
        step = self._step
        if step and step.sliders:
            self._set_up(step)
        edits = step.link.scenario.edits if step and step.sliders else ()
        self._render("sliders", "lesson_sliders.html", edits=[edit for edit in edits if edit.step == 0])
        self._show()

    def _play(self, _: object) -> None:
        if step := self._step:
            if step.sliders and self._store.scenario.network == step.link.scenario.network:
                self._store.reset()  # with the opinions as they were dragged
            else:
                self._set_up(step)
            self._store.runner.play()
            self._played = True
            self._show()

    def _set_up(self, step: Step) -> None:
        self._store.follow(step.link.scenario, step.link.pace, step.link.view)
        self._feed.show_tab(step.link.view.tab)

    def _explain(self) -> None:
        self._explained = True
        self._show()

    def _drag(self, dragged: tuple[int, float]) -> None:
        node, opinion = dragged
        others = [edit for edit in self._store.scenario.edits if (edit.step, edit.node) != (0, node)]
        self._store.runner.seek(0)
        self._store.edit(edits=[*others, Edit(0, "set", node, opinion)])

    def _show(self) -> None:
        values = {"lesson": self._lesson, "step": self._step, "number": self._number}
        self._render("lesson", "lesson.html", **values, played=self._played, explained=self._explained)

    def _render(self, place: str, template: str, **values: Any) -> None:
        self._markup[place] = templates().get_template(template).render(**values).strip()
        self._feed.notify()
