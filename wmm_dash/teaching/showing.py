"""What the teacher's page shows, as far as students follow it."""

from dataclasses import dataclass, field

from ..live.runner import Status
from .findings import Findings
from .lessons import OpenStep


@dataclass(frozen=True)
class Showing:
    """`places` are the run's plots. `technical` says whether the RMSE and the largest move are on show."""

    status: Status = field(default_factory=lambda: Status(None))
    places: tuple[str, ...] = ()
    technical: bool = False
    lesson: OpenStep | None = None
    findings: Findings | None = None
