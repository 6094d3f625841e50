"""The paper's closure against known values, and against slow versions that share no code with it."""

import numpy as np
import pytest
from scipy.special import betainc, gammaln, xlogy

from wmm_dash.dynamics.mixture import BetaMixture
from wmm_dash.meanfield.densities import Densities
from wmm_dash.meanfield.paper import move
from wmm_dash.meanfield.solver import MeanField
from wmm_dash.meanfield.step import Step

UNIFORM = BetaMixture.preset("uniform")
LOPSIDED = BetaMixture([(2, 12, 0.7), (9, 2, 0.3)])
ALMOST_ONE = 1 - 1e-12


def monte_carlo_step(opinions, shares, s, random):
    """Move equally large samples of each class, given as `{degree: opinions}`."""
    pool = np.concatenate(list(opinions.values()))
    links = np.array([k * shares[k] for k in opinions])
    size = len(pool) // len(opinions)
    moved = {}
    for k, y in opinions.items():
        classes = random.choice(len(links), (size, k), p=links / links.sum())
        neighbours = np.sort(pool[classes * size + random.integers(size, size=(size, k))])
        lower, upper = neighbours[:, (k - 1) // 2], neighbours[:, k // 2]
        p = np.mean(abs(upper - y) < abs(lower - y))
        moved[k] = y + s * (np.where(random.random(size) < p, upper, lower) - y)
    return moved


@pytest.mark.parametrize(("shares", "s"), [({2: 1}, 0.8), ({1: 0.3, 2: 0.4, 4: 0.2, 7: 0.1}, 0.6)])
def test_the_distribution_matches_a_monte_carlo_run_of_the_closure(shares, s):
    random = np.random.default_rng(1)
    opinions = {k: LOPSIDED.sample(200_000, seed=k) for k in shares}
    field = MeanField(shares, LOPSIDED, s)
    points = np.linspace(0, 1, 41)
    for _ in range(3):
        opinions = monte_carlo_step(opinions, shares, s, random)
        field.step()
        sampled = sum(shares[k] * np.sort(y).searchsorted(points) / len(y) for k, y in opinions.items())
        assert field.cdf(points) == pytest.approx(sampled, abs=0.005)


def p_by_quadrature(m, phi, own):
    """Sum P(y > midpoint) over the joint density of the m-th and (m + 1)-th of 2m draws."""
    edges = np.linspace(0, 1, 2001)
    x = (edges[1:] + edges[:-1]) / 2
    F, mass = phi.cdf(x), np.diff(phi.cdf(edges))
    log_density = gammaln(2 * m + 1) - 2 * gammaln(m) + np.add.outer(xlogy(m - 1, F), xlogy(m - 1, 1 - F))
    i, j = np.triu_indices(len(x))
    joint = np.exp(log_density[i, j]) * mass[i] * mass[j] * np.where(i == j, 0.5, 1)
    above = 1 - own.cdf(np.linspace(x[0], x[-1], 2 * len(x) - 1))
    return (joint * above[i + j]).sum() / joint.sum()


@pytest.mark.parametrize("m", [1, 2, 5, 20, 150])
def test_an_even_degree_mixes_the_middle_pair_by_p(m):
    own = BetaMixture.preset("unimodal")
    masses = np.diff([mixture.cdf(np.linspace(0, 1, 2049)) for mixture in (LOPSIDED, own)])
    step = Step(Densities(masses, 0, 1 / 2048), np.array([1, 2 * m]), masses[0], ALMOST_ONE, 2048)
    move(step)
    moved = step.finish()
    F = LOPSIDED.cdf(moved.origin + moved.spacing * np.arange(1, moved.cells + 1))
    p = p_by_quadrature(m, LOPSIDED, own)
    expected = (1 - p) * betainc(m, m + 1, F) + p * betainc(m + 1, m, F)
    assert p > 0.6
    assert moved.masses[1].cumsum() == pytest.approx(expected, abs=1e-4)


@pytest.mark.parametrize("k", [1, 2, 9, 255, 256, 257, 258, 5000, 100_001, 999_999, 10**8])
def test_medians_of_uniform_opinions_follow_the_beta_law_at_any_degree(k):
    field = MeanField({k: 1}, UNIFORM, ALMOST_ONE, cells=4096)
    field.step()
    points, m = np.linspace(*field.support, 101), (k + 1) // 2
    assert field.cdf(points) == pytest.approx(betainc(m, m, points), abs=1e-5)


@pytest.mark.parametrize("s", [0.3, 0.9, 0.999])
def test_degree_one_shrinks_the_variance_by_a_known_factor_far_below_the_first_grid(s):
    steps = 40
    field = MeanField({1: 1}, LOPSIDED, s)
    mean, variance = field.mean, field.variance
    field.step(steps)
    assert field.mean == pytest.approx(mean, abs=1e-4)
    assert field.variance == pytest.approx(variance * (s**2 + (1 - s) ** 2) ** steps, rel=0.01, abs=0)


def test_a_huge_degree_shrinks_the_density_towards_its_median_without_changing_shape():
    field = MeanField({999_999: 1}, LOPSIDED, 0.7)
    field.step(12)
    points = np.linspace(0, 1, 2001)
    low, high = field.support
    assert high - low < 1e-6
    median = np.interp(0.5, LOPSIDED.cdf(points), points)
    zoomed = np.linspace(low, high, 2001)
    centre = np.interp(0.5, field.cdf(zoomed), zoomed)
    assert centre == pytest.approx(median, abs=1e-4)
    assert field.cdf(centre + 0.3**12 * (points - median)) == pytest.approx(LOPSIDED.cdf(points), abs=1e-3)
