"""Rivals of the synchronous median. To add one, write its engine and give it a line here and in `RULE`."""

from .._engines.stepwise import Stepwise
from .asynchronous import AsynchronousMedian
from .confidence import BoundedConfidence, PartialConfidence
from .mean import Mean

RIVALS: dict[str, type[Stepwise]] = {
    "mean": Mean,
    "bounded-confidence": BoundedConfidence,
    "partial-confidence": PartialConfidence,
    "median-async": AsynchronousMedian,
}
