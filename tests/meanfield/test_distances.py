import numpy as np
import pytest
from scipy.stats import wasserstein_distance

from wmm_dash.common.errors import InputError
from wmm_dash.meanfield.distances import fine_edges, noise_floor, rmse, wasserstein


@pytest.mark.parametrize("bins", [2, 64])
def test_rmse_compares_densities_and_not_shares(bins):
    left_half = np.repeat([2 / bins, 0], bins // 2)
    assert rmse(left_half, np.full(bins, 1 / bins)) == pytest.approx(1)
    assert rmse(left_half, left_half) == 0


def test_sampling_alone_gives_the_noise_floor():
    theory = np.full(64, 1 / 64)
    samples = np.random.default_rng(1).multinomial(2500, theory, size=200) / 2500
    assert noise_floor(64, 2500) == pytest.approx(0.16)
    assert np.mean([rmse(shares, theory) for shares in samples]) == pytest.approx(0.16, rel=0.03)


def test_different_bins_are_refused():
    with pytest.raises(InputError, match="simulation has 2 bins and the theory 1"):
        rmse([0.5, 0.5], [1])


@pytest.mark.parametrize("shares", [[], 1, [[1]], [np.nan], ["half"]])
def test_shares_must_be_a_row_of_numbers(shares):
    with pytest.raises(InputError, match="simulated shares"):
        rmse(shares, [1])


@pytest.mark.parametrize(("bins", "samples", "cause"), [(0, 1, "bins"), (1.5, 1, "bins"), (64, 0, "samples")])
def test_noise_floor_needs_bins_and_samples(bins, samples, cause):
    with pytest.raises(InputError, match=cause):
        noise_floor(bins, samples)


def test_wasserstein_agrees_with_scipy():
    a, b = np.random.default_rng(1).beta([[2], [5]], 3, (2, 500))
    fine = [np.histogram(x, fine_edges(50))[0] / 500 for x in (a, b)]
    assert wasserstein(*fine) == pytest.approx(wasserstein_distance(a, b), abs=1 / 4096)
