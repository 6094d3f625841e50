"""Runs every step of the built-in lessons, and checks what its explanation claims."""

import numpy as np
import pytest

import wmm_dash as wmm
from wmm_dash.live.run import Run
from wmm_dash.live.viewed_run import ViewedRun
from wmm_dash.networks.catalogue import Catalogue
from wmm_dash.results.source import Source
from wmm_dash.teaching.lesson_files import find_lessons, read_lesson

LESSONS, PROBLEMS = find_lessons(None)


def spread(frame):
    return frame.opinions.std()


def mean(frame):
    return frame.opinions.mean()


def error(frame, closure):
    return frame.series[f"rmse_{closure}"][-1] / frame.noise_floor


def clusters(frame):
    return frame.clusters.statistics


CLAIMS = {
    "Five people": lambda a: a.opinions[0] == pytest.approx(0.45),
    "An extremist calms down": lambda a: a.opinions[0] == pytest.approx(0.45),
    "The middle voice moves": lambda a: a.opinions[0] == pytest.approx(0.66),
    "A grid of neighbours": lambda a: clusters(a)["clusters"] > 600 and clusters(a)["largest_share"] < 0.02,
    "A network with hubs": lambda a: np.ptp(a.opinions) < 0.01 and abs(mean(a) - 0.5) < 0.05,
    "Just add shortcuts": lambda a: spread(a) < 0.01,
    "Small steps and large ones": lambda a: (
        a.rival.t < a.t / 2 and abs(spread(a.rival) / spread(a) - 1) < 0.1
    ),
    "Can caution save diversity?": lambda a: max(spread(a), spread(a.rival)) < 0.01,
    "No extremists yet": lambda a: np.abs(np.array([a.opinions, a.rival.opinions]) - 0.5).max() < 0.03,
    "Three in a hundred": lambda a: mean(a) < 0.56 and mean(a.rival) > 0.9 and a.rival.ending == "step limit",
    "Extremists with an audience": lambda a: 0.56 < mean(a) < 0.8 and mean(a.rival) > 0.95,
    "One step on a ring": lambda a: error(a, "exact") < 1.5 and error(a, "paper") > 5,
    "Two more steps": lambda a: error(a, "exact") > 10 and a.series["correlation"][-1] > 0.5,
    "A theory that remembers": lambda a: 2 < error(a, "pair") < error(a, "exact") / 3,
    "New neighbours at every step": lambda a: (
        abs(a.series["correlation"][-1]) < 0.06 and error(a, "exact") < 2 and error(a, "paper") > 10
    ),
    "A club that split": lambda a: min((a.opinions < 0.01).sum(), (a.opinions > 0.99).sum()) >= 15,
    "The same club under the mean": lambda a: spread(a.rival) < 0.001 and abs(mean(a.rival) - 0.5) < 0.1,
    "The cast of a novel": lambda a: clusters(a)["clusters"] >= 4,
}


def test_there_are_six_lessons_and_a_claim_for_each_step():
    assert (len(LESSONS), PROBLEMS) == (6, [])
    assert [step.title for lesson in LESSONS for step in lesson.steps] == list(CLAIMS)


@pytest.mark.parametrize(
    "step", [step for lesson in LESSONS for step in lesson.steps], ids=lambda step: step.title
)
def test_a_step_ends_as_its_explanation_says(step):
    scenario = step.link.scenario
    viewed = ViewedRun(Run(scenario, Source.load(scenario, Catalogue())), Catalogue(), print)
    if step.link.view.tab == "compare":
        viewed.look(step.link.view)
    while not viewed.ended:
        viewed.step()
    assert CLAIMS[step.title](viewed.frame())
    assert viewed.t / float(step.link.pace) < 30, "a class should not wait longer than this for a run"


STEP = "step: One\nquestion: Q?\nrun: {}\nexplanation: E.\n"


def test_a_lesson_as_a_windows_editor_saves_it_with_a_pasted_address(tmp_path):
    text = "Title: Café\n\n" + STEP.format("http://localhost:5006/?network=cycle&s=0.2&v=1") + "  More.\n"
    for encoding in ("utf-16", "utf-8-sig", "cp1252"):
        (tmp_path / "a.txt").write_bytes(text.replace("\n", "\r\n").encode(encoding))
        lesson = read_lesson(tmp_path / "a.txt")
        [step] = lesson.steps
        assert (lesson.title, step.explanation, step.link.scenario) == (
            "Café",
            "E. More.",
            wmm.Scenario(network="cycle", s=0.2),
        )


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("title: T\n" + STEP.format("s=5"), "a.txt, line 4: s must be"),
        ("title: T\nstep: One\nquestion: Q?\nrun: s=0.5\n", 'line 2: this step has no "explanation:"'),
        ("title: T\nstep: One\nanswer: 42\n", 'line 3: "answer" is not one of'),
        ("title: T\nquestion: Q?\n", 'line 2: "question" is out of place'),
        ("version: 2\ntitle: T\n" + STEP.format("s=0.5"), 'line 1: this lesson has format version "2"'),
        ("", "line 1: a lesson needs"),
    ],
)
def test_a_faulty_lesson_names_its_file_and_line(tmp_path, text, message):
    (tmp_path / "a.txt").write_text(text)
    with pytest.raises(wmm.InputError, match=message):
        read_lesson(tmp_path / "a.txt")
