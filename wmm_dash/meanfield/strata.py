"""The few values of s that stand for its distribution over the nodes."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from ..common.arrays import Floats
from ..dynamics.mixture import BetaMixture

# Each stratum costs as much as a step with one s.
_COUNT = 8
_EPSILON = float(np.finfo(np.float64).eps)


class Strata(NamedTuple):
    """In every degree class, a share `shares[j]` of the nodes has the self-appraisal `values[j]`."""

    values: tuple[float, ...]
    shares: tuple[float, ...]

    @classmethod
    def of(cls, s: float | BetaMixture) -> Strata:
        """One stratum for a number. For a mixture, its Gauss rule, which has the same first 15 moments."""
        if not isinstance(s, BetaMixture):
            return cls((s,), (1.0,))
        rules = [_gauss_rule(*_beta_recurrence(alpha, beta)) for alpha, beta, _ in s.components]
        points, masses = np.array(rules).swapaxes(0, 1)
        weights = np.array([component.weight for component in s.components])
        masses *= weights[:, None] / weights.sum()
        values, shares = _gauss_rule(*_discrete_recurrence(points.ravel(), masses.ravel()))
        return cls(tuple(values.clip(_EPSILON, 1 - _EPSILON).tolist()), tuple(shares.tolist()))


def _gauss_rule(diagonal: Floats, beside: Floats) -> tuple[Floats, Floats]:
    """The points and masses that belong to a Jacobi matrix, by the method of Golub and Welsch."""
    points, vectors = np.linalg.eigh(np.diag(diagonal) + np.diag(beside, -1))
    return points, vectors[0] ** 2


def _beta_recurrence(alpha: float, beta: float) -> tuple[Floats, Floats]:
    """The Jacobi matrix of a Beta distribution. SciPy's `roots_jacobi` overflows for narrow ones."""
    n = np.arange(1, 2 * _COUNT)
    half = n // 2
    # The canonical moments, whose chain sequence gives the matrix without any cancellation.
    p = np.where(n % 2, alpha + half, half) / (alpha + beta + (n - 1))
    chain = np.append(0.0, p * np.append(1.0, 1 - p[:-1]))
    return chain[::2] + chain[1::2], np.sqrt(chain[1:-1:2] * chain[2::2])


def _discrete_recurrence(points: Floats, masses: Floats) -> tuple[Floats, Floats]:
    """The Jacobi matrix of some point masses, by Lanczos iteration with full orthogonalisation."""
    basis = np.sqrt(masses / masses.sum())[:, None]
    for _ in range(_COUNT - 1):
        basis = np.linalg.qr(np.column_stack((basis, points * basis[:, -1]))).Q
    matrix = basis.T @ (points[:, None] * basis)
    return np.diag(matrix), np.diag(matrix, -1)
