"""Every plot of a fit, by name. Each takes the fit and the rule on show."""

from collections.abc import Callable

from ...fitting.result import Fit
from ..chart import Chart
from .errors import errors
from .moves import moves
from .rounds import rounds

FIT_PLOTS: dict[str, Callable[[Fit, str], Chart]] = {"errors": errors, "moves": moves, "rounds": rounds}
