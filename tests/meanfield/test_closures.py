"""The paper's and the exact closure against reference values and simulations."""

import numpy as np
import pytest

import wmm_dash as wmm
from wmm_dash.meanfield.distances import noise_floor, rmse

UNIFORM = wmm.BetaMixture.preset("uniform")
CLOSURES = ("paper", "exact")
BINS = 64
EDGES = np.linspace(0, 1, BINS + 1)


def errors(network, s, closure, times, replicas=None, initial=UNIFORM):
    """The RMSE between theory and simulation at each of the times."""
    simulation = wmm.Simulation(network, initial.sample(network.size, seed=1, replicas=replicas), s, seed=1)
    field, found = wmm.MeanField(network, initial, s, closure), []
    for steps in np.diff(times, prepend=0):
        simulation.step(steps)
        field.step(steps)
        counts = np.histogram(simulation.opinions, BINS, (0, 1))[0]
        found.append(rmse(counts / counts.sum(), field.shares(EDGES)))
    return found


@pytest.mark.parametrize(
    ("degrees", "s", "closure", "variances"),
    [
        ({2: 1}, 0.5, "paper", [1 / 24, 1 / 48, 1 / 96]),
        ({2: 1}, 0.5, "exact", [0.05625, 0.036826, 0.023608]),
        ({4: 1}, 0.7, "paper", [0.032, 0.010643, 0.0033685]),
        ({4: 1}, 0.7, "exact", [0.036833, 0.013737, 0.0048055]),
        *[({3: 1}, 0.7, closure, [0.032, 0.010643, 0.0033685]) for closure in CLOSURES],
        *[({11: 0.9, 101: 0.1}, 0.5, closure, [0.025221, 0.0074091, 0.0021359]) for closure in CLOSURES],
    ],
)
def test_variances_match_the_reference_values(degrees, s, closure, variances):
    field = wmm.MeanField(degrees, UNIFORM, s, closure)
    for variance in variances:
        field.step()
        assert field.variance == pytest.approx(variance, rel=2e-4)
        assert field.mean == pytest.approx(0.5, abs=1e-6)


@pytest.mark.parametrize(
    ("s", "closure", "expected"),
    [
        (0.1, "paper", [0.105, 0.19, 0.28, 0.48]),
        (0.5, "paper", [0.288, 0.65, 1.06, 1.94]),
        (0.9, "paper", [0.172, 0.17, 0.26, 0.48]),
        (0.5, "exact", [0.019, 0.29, 0.56, 1.10]),
        (0.9, "exact", [0.013, 0.28, 0.56, 1.19]),
    ],
)
def test_errors_on_a_long_cycle_match_the_reference_values(s, closure, expected):
    cycle = wmm.generate("cycle", nodes=250_000)
    assert errors(cycle, s, closure, [1, 2, 3, 5]) == pytest.approx(
        expected, abs=noise_floor(BINS, cycle.size)
    )


def test_only_the_exact_closure_follows_annealed_degree_two():
    network = wmm.generate("configuration", nodes=10**6, k1=2, k2=2, annealed=True, seed=1)
    floor = noise_floor(BINS, network.size)
    assert errors(network, 0.5, "paper", [3]) == pytest.approx([0.67], abs=floor)
    assert errors(network, 0.5, "exact", [3])[0] < 1.5 * floor


@pytest.mark.parametrize(("k1", "k2", "s", "preset"), [(2, 6, 0.9, "skewed"), (4, 20, 0.3, "bimodal")])
def test_the_exact_closure_follows_annealed_even_degrees_for_three_steps(k1, k2, s, preset):
    network = wmm.generate("configuration", nodes=100_000, k1=k1, k2=k2, annealed=True, seed=1)
    found = errors(network, s, "exact", [1, 2, 3], initial=wmm.BetaMixture.preset(preset))
    assert max(found) < 1.5 * noise_floor(BINS, network.size)


@pytest.mark.parametrize(
    "name", ["cycle", "lattice", "ba", "facebook100/Caltech36.mat", "followers/us-politics-2019.csv.gz"]
)
def test_the_exact_closure_gets_the_first_step_right_on_a_fixed_network(name, request):
    if "/" in name:
        network = wmm.read_network(request.getfixturevalue("published_data") / name)
    else:
        network = wmm.generate(name, seed=1)
    replicas = 100
    assert errors(network, 0.5, "exact", [1], replicas)[0] < 1.5 * noise_floor(BINS, network.size * replicas)
