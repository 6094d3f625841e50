import holoviews as hv
import numpy as np
import pytest

import wmm_dash as wmm
from wmm_dash.plots.catalogue import PLOTS


@pytest.fixture(scope="module")
def result():
    return wmm.simulate("cycle", nodes=60, replicas=3, steps=12, s_changes="2:0.3", cells=128)


def test_an_earlier_step_is_replayed_and_leaves_the_result_as_it_was(result):
    final = result.opinions.copy()
    for step in (3, 0, None):
        opinions = result.scenario.run(result.network, until=12 if step is None else step).opinions
        density = np.histogram(opinions, 64, (0, 1), density=True)[0]
        assert result.plot("histogram", step=step).get(0)["top"] == pytest.approx(density)
        assert np.array_equal(result.opinions, final)
    result.plot("error", step=1)
    assert (len(result.series), result.nodes["opinion"].tolist()) == (13, final[0].tolist())


@pytest.mark.parametrize("name", PLOTS)
def test_every_plot_has_data_and_renders(result, name):
    plot = result.plot(name, step=5, log=True, log_time=True)
    assert len(plot.get(0))
    assert hv.render(plot, backend="bokeh").renderers


def test_a_degree_class_is_named_since_it_may_only_be_the_nearest(tmp_path):
    result, title = wmm.simulate("karate", replicas=2, steps=1), "Degree 17: 1 of 34 nodes"
    assert hv.render(result.plot("degree_class", degree=30), backend="bokeh").title.text == title
    result.save_plot("degree_class", tmp_path / "class.svg", degree=30)
    assert title in (tmp_path / "class.svg").read_text(encoding="utf-8")


def test_a_plot_is_saved_in_the_format_that_its_name_asks_for(result, tmp_path):
    result.save_plot("error", tmp_path / "error.SVG", log_time=True)
    assert "Noise floor" in (tmp_path / "error.SVG").read_text(encoding="utf-8")
    with pytest.raises(wmm.InputError, match="must end in"):
        result.save_plot("error", tmp_path / "error.jpg")


@pytest.mark.parametrize(
    ("arguments", "message"), [(("bars",), "one of histogram"), (("error", 13), "from 0 to 12")]
)
def test_a_plot_that_does_not_exist_is_refused(result, arguments, message):
    with pytest.raises(wmm.InputError, match=message):
        result.plot(*arguments)
