"""One frame as a single HTML file that needs neither a server nor the internet."""

from collections.abc import Iterator

from bokeh.util.paths import bokehjs_path

from ..live.frame import Frame
from ..live.runner import Status
from .feed import Patch
from .plots import main_plots
from .readouts import readouts, summary
from .template import environment


def report(frame: Frame) -> Iterator[str]:
    patch = Patch()
    for plot in main_plots():
        plot.draw(frame, patch)
    patch.text |= readouts(Status(frame)) | summary(frame)
    library = (bokehjs_path() / "js" / "bokeh.min.js").read_text(encoding="utf-8")
    yield (
        environment()
        .get_template("report.html")
        .render(
            bokeh_js=f"<script>{library}</script>",
            frame=patch.to_json(1),
            settings=frame.saved_scenario.essentials(),
            scenario=frame.saved_scenario.to_json(),
        )
    )
