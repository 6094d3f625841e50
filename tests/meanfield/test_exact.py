"""The exact closure against slow versions that share no code with it."""

import networkx as nx
import numpy as np
import pytest
from scipy.special import gammaln, xlogy

import wmm_dash as wmm

LOPSIDED = wmm.BetaMixture([(2, 12, 0.7), (9, 2, 0.3)])
POINTS = np.linspace(0, 1, 41)


def cdf_by_quadrature(m, s):
    """Sum the density of z given y, for 2m neighbours, over pairs of cells."""
    edges = np.linspace(0, 1, 1001)
    x, mass = (edges[1:] + edges[:-1]) / 2, np.diff(LOPSIDED.cdf(edges))
    y, z = x[:, None], x
    F = LOPSIDED.cdf(z)
    near, far = (
        np.interp(pick(z, 2 * y - z), edges, LOPSIDED.cdf(edges)) for pick in (np.minimum, np.maximum)
    )
    log_c = gammaln(2 * m + 1) - gammaln(m) - gammaln(m + 1)
    lower = np.exp(log_c + xlogy(m - 1, F) + xlogy(m, 1 - far))
    upper = np.exp(log_c + xlogy(m - 1, 1 - F) + xlogy(m, near))
    given_y = mass * (lower + upper)
    # The density has a sharp peak at z = y, which cell centres overstate.
    given_y[np.diag_indices(len(x))] += 1 - given_y.sum(axis=1)
    return np.histogram(y + s * (z - y), POINTS, weights=mass[:, None] * given_y)[0].cumsum()


@pytest.mark.parametrize(("m", "s"), [(1, 0.137), (1, 0.871), (3, 0.613), (20, 0.871), (150, 0.613)])
def test_a_step_follows_the_density_of_the_median_given_the_opinion(m, s):
    field = wmm.MeanField({2 * m: 1}, LOPSIDED, s, "exact")
    field.step()
    assert field.cdf(POINTS[1:]) == pytest.approx(cdf_by_quadrature(m, s), abs=2e-4)


def test_the_opinion_still_picks_the_neighbour_when_s_is_almost_one():
    field = wmm.MeanField({2: 1}, wmm.BetaMixture.preset("uniform"), 1 - 1e-12, "exact")
    field.step()
    # A choice that ignored y would leave the variance at 1/12.
    assert field.variance == pytest.approx(1 / 15, rel=1e-4)


def audience(degree):
    """Ten silent nodes, and ten that listen to `degree` others, of whom half are silent."""
    links = [
        (10 + i, side + (i + j + 1) % 10) for i in range(10) for j in range(degree // 2) for side in (0, 10)
    ]
    return wmm.Network.from_networkx(nx.DiGraph(links))


def test_nodes_that_listen_to_nobody_are_heard_at_every_step():
    random, size, s = np.random.default_rng(1), 100_000, 0.6
    y = LOPSIDED.sample(size, seed=0)
    field = wmm.MeanField(audience(4), LOPSIDED, s, "exact")
    for t in range(1, 9):
        silent = LOPSIDED.sample(size, seed=t)
        lower, upper = np.sort(random.choice(np.append(silent, y), (size, 4)))[:, 1:3].T
        y = y + s * (np.where(abs(upper - y) < abs(lower - y), upper, lower) - y)
        field.step()
        assert field.cdf(POINTS, 4) == pytest.approx(np.sort(y).searchsorted(POINTS) / size, abs=0.01)
    assert np.array_equal(field.cdf(POINTS, 0), LOPSIDED.cdf(POINTS))


@pytest.mark.parametrize("s", [0.05, 0.7, 1 - 1e-12])
def test_silent_nodes_hold_the_density_steady_for_thousands_of_steps(s):
    field = wmm.MeanField(audience(4), LOPSIDED, s, "exact", cells=256)
    field.step(1000)
    settled = field.cdf(POINTS, 4)
    field.step(1000)
    assert field.cdf(POINTS, 4) == pytest.approx(settled, abs=0.02)
    assert field._states[0].densities.masses.sum() == pytest.approx(1, abs=1e-12)
    assert field._states[0].densities.cells < 1.6 * 256
