"""The solver's numerical settings."""

from ..common.parameters import Number, Switch

MAX_DEGREE = 10**12

FINITE = Switch("finite", "Finite size", False)
CELLS = Number(
    "cells",
    "Grid cells",
    1024,
    low=16,
    high=65_536,
    whole=True,
    help="How finely the theory resolves a density. More cells are slower and more accurate.",
)
LUMPING = Number(
    "lumping",
    "Lumping degree",
    None,
    low=1,
    high=MAX_DEGREE,
    whole=True,
    help="The theory treats every node with this many neighbours or more as having exactly this many.",
)
