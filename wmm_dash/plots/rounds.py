"""Each person's answers, round by round."""

import numpy as np

from ..common.arrays import Floats
from .chart import BY_OPINION, Axis, Chart, Layer, Limits, Reading
from .palette import HIGHLIGHT

_HOVER = (Reading("Round", "round", kind="whole"), Reading("Answer", "answer"))
_COLUMNS = ("round", "answer", "opinion")
_PATHS = Layer("paths", "lines", _COLUMNS, BY_OPINION, 1.5, legend="A person")
_GIVEN = Layer("given", "dots", _COLUMNS, BY_OPINION, 6, hover=_HOVER)
_TRUTH = Layer("truth", "line", ("round", "answer"), HIGHLIGHT, 2, "dashed", legend="The truth")


def rounds(answers: Floats, limits: Limits, truth: float | None) -> Chart:
    """`answers` has a row for each person, with NaN for none. People keep the colour of their first."""
    given, (low, high) = ~np.isnan(answers), limits
    x = np.broadcast_to(np.arange(1.0, answers.shape[1] + 1), answers.shape)
    colours = (answers[np.arange(len(answers)), given.argmax(axis=1)] - low) / (high - low)
    ends, margin = (0.85, answers.shape[1] + 0.15), 0.03 * (high - low)
    return Chart.of(
        (Axis("Round", whole=True), ends),
        (Axis("Answer"), (low - margin, high + margin)),
        (_PATHS, x, answers, colours),
        (_GIVEN, x[given], answers[given], colours[given.nonzero()[0]]),
        *([] if truth is None else [(_TRUTH, np.array(ends), np.full(2, float(truth)))]),
    )
