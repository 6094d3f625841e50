"""Rules of opinion change against the revisions that people made."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from .result import Fit


def fit(table: Any, rounds: Any = None, *, network: Any = None, **arguments: Any) -> Fit:
    """`wmm_dash.fit` without its plots, for the layers that come before scripting."""
    # These bring pandas, which not every user of this package should wait for.
    from .inputs import inputs
    from .result import Fit

    return Fit(*inputs(table, network, {"rounds": rounds} | arguments))
