"""Lessons as plain text: those in `assets/lessons`, and a teacher's own in the data folder's `lessons`."""

import re
from dataclasses import dataclass
from pathlib import Path
from urllib.parse import parse_qsl

from ..common import resources
from ..common.errors import InputError, quote
from ..common.text_files import decoded
from ..scenario.formats import check_version
from ..ui.link import Link

_REQUIRED = ("question", "run", "explanation")
_KEYS = ("version", "title", "step", "text", "sliders", *_REQUIRED)
_LARGEST = 2**18


@dataclass(frozen=True)
class Step:
    title: str
    text: str
    question: str
    link: Link
    explanation: str
    sliders: bool


@dataclass(frozen=True)
class Lesson:
    title: str
    steps: tuple[Step, ...]


def find_lessons(data_folder: Path | None) -> tuple[list[Lesson], list[str]]:
    """The lessons that can be read, and a message for each file that cannot."""
    lessons, problems = [], []
    for folder in filter(None, (resources.FOLDER, data_folder)):
        for path in sorted((folder / "lessons").glob("[!.]*.txt")):
            try:
                lessons.append(read_lesson(path))
            except InputError as error:
                problems.append(str(error))
            except OSError as error:
                problems.append(f"{path.name}: {error.strerror}")
    return lessons, problems


def read_lesson(path: Path) -> Lesson:
    def fault(line: int, problem: str) -> InputError:
        return InputError(f"{path.name}, line {line}: {problem}")

    if path.stat().st_size > _LARGEST:
        raise fault(1, f"a lesson can have at most {_LARGEST // 1024} KiB")
    try:
        lines = decoded(path.read_bytes()).splitlines()
    except InputError as error:
        raise InputError(f"{path.name}: {error}") from None
    # The first block holds the title, and each later one a step: key -> (line, text).
    blocks: list[dict[str, tuple[int, str]]] = [{}]
    key = ""
    for number, line in enumerate(lines, 1):
        if not line.strip() or line.startswith("#"):
            continue
        if line[0].isspace() and key:
            first, text = blocks[-1][key]
            blocks[-1][key] = first, f"{text} {line.strip()}".strip()
            continue
        key, _, text = line.partition(":")
        if (key := key.strip().lower()) not in _KEYS:
            raise fault(
                number,
                f"{quote(key)} is not one of {', '.join(_KEYS)}; indent a line to continue the one above",
            )
        if key == "step":
            blocks.append({})
        if key in blocks[-1] or (key in ("version", "title")) != (len(blocks) == 1):
            raise fault(
                number, f'{quote(key)} is out of place; after the title, begin each step with "step:"'
            )
        blocks[-1][key] = number, text.strip()
    line_number, version = blocks[0].get("version", (1, "1"))
    try:
        check_version(version, "lesson")
    except InputError as error:
        raise fault(line_number, str(error)) from None
    if "title" not in blocks[0] or len(blocks) == 1:
        raise fault(1, 'a lesson needs a "title:" line and at least one "step:"')

    steps = []
    for block in blocks[1:]:
        values = {key: text for key, (_, text) in block.items()}
        if absent := [key for key in _REQUIRED if not values.get(key)]:
            raise fault(block["step"][0], f'this step has no "{absent[0]}:"')
        # A whole address pasted from the browser will do.
        link = Link.parse(dict(parse_qsl(re.sub(r"^[^=]*\?", "", values["run"]), keep_blank_values=True)))
        if link.problems:
            raise fault(block["run"][0], link.problems[0])
        sliders = values.get("sliders", "").lower() in ("yes", "true", "1")
        steps.append(
            Step(
                values["step"],
                values.get("text", ""),
                values["question"],
                link,
                values["explanation"],
                sliders,
            )
        )
    return Lesson(blocks[0]["title"][1], tuple(steps))
