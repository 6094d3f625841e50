import json

import pytest

from wmm_dash.plots.chart import Axis, Form, Layer
from wmm_dash.ui.transport import figures

LINE = Layer("line", "line", ("x", "y"))


@pytest.fixture
def launch(tmp_path, monkeypatch):
    """Gets a figure as a new process would. Each rendering has ids of its own."""
    monkeypatch.setenv("WMM_CACHE_DIR", str(tmp_path))
    return lambda log=False: figures.rendered.__wrapped__(Form(Axis("x"), Axis("y", log), (LINE,)))


def test_a_later_launch_reuses_each_variant_until_the_code_changes(launch, monkeypatch):
    linear, log = launch(), launch(log=True)
    assert ("LogScale" in json.dumps(linear), "LogScale" in json.dumps(log)) == (False, True)
    assert json.dumps([launch(), launch(log=True)]) == json.dumps([linear, log])
    monkeypatch.setattr(figures, "_makers", lambda: "another release")
    assert launch()["root_id"] != linear["root_id"]


@pytest.mark.parametrize("content", ["", '{"made_by', "[]", "{}"])
def test_a_damaged_figure_is_rendered_again(launch, tmp_path, content):
    launch()
    [kept] = (tmp_path / "figures").iterdir()
    kept.write_text(content)
    assert launch()["root_id"] == json.loads(kept.read_text())["figure"]["root_id"]


def test_a_cache_that_cannot_be_written_is_done_without(launch, tmp_path):
    (tmp_path / "figures").write_text("in the way")
    assert launch()["doc"]["roots"][0]["name"] == "Figure"
