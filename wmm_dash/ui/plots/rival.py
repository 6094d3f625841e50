"""The plots of a comparison's second run."""

from ...results.frame import Frame
from ..transport.messages import Patch
from .base import LivePlot
from .histogram import HistogramPlot
from .trajectories import TrajectoryPlot


class _OfTheRival(LivePlot):
    def draw(self, frame: Frame, patch: Patch) -> None:
        if frame.rival:
            super().draw(frame.rival, Patch(plots=patch.plots))


class RivalHistogramPlot(_OfTheRival, HistogramPlot):
    pass


class RivalTrajectoryPlot(_OfTheRival, TrajectoryPlot):
    pass
