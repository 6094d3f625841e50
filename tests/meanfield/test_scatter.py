"""Finite size, against many pooled runs."""

import numpy as np
import pytest

import wmm_dash as wmm
from wmm_dash.common.errors import InputError
from wmm_dash.meanfield.distances import noise_floor, rmse

EDGES = np.linspace(0, 1, 65)
UNIFORM, BIMODAL = map(wmm.BetaMixture.preset, ("uniform", "bimodal"))


def errors(network, initial, s, closure, steps, replicas, from_opinions=False):
    """The RMSE with finite size and without."""
    x = initial.sample(network.size, seed=1, replicas=replicas)
    simulation, found = wmm.Simulation(network, x, s, seed=1), []
    simulation.step(steps)
    for finite in (True, False):
        field = wmm.MeanField(network, x if from_opinions else initial, s, closure, finite=finite)
        field.step(steps)
        found.append(rmse(np.histogram(simulation.opinions, EDGES)[0] / x.size, field.shares(EDGES)))
    return found


@pytest.mark.parametrize("from_opinions", [False, True])
@pytest.mark.parametrize(("closure", "initial"), [("paper", UNIFORM), ("exact", BIMODAL), ("pair", BIMODAL)])
def test_complete_graphs_settle_on_their_own_medians(closure, initial, from_opinions):
    network = wmm.generate("complete", nodes=100)
    finite, infinite = errors(network, initial, 0.7, closure, 5, 4000, from_opinions)
    # By now each run is one point, so the runs are the sample.
    assert finite < 1.5 * noise_floor(64, 4000) < infinite / 3


@pytest.mark.parametrize("initial", [UNIFORM, BIMODAL], ids=str)
def test_sparse_annealed_runs_stay_as_far_apart_as_they_do(initial):
    network = wmm.generate("configuration", nodes=200, k1=5, k2=25, annealed=True, seed=1)
    simulation = wmm.Simulation(network, initial.sample(200, seed=1, replicas=300), 0.5, seed=1)
    field = wmm.MeanField(network, initial, 0.5, "exact", finite=True, resolution=1e-3)
    simulation.step(25)
    field.step(25)
    assert field.collapsed
    assert field.variance**0.5 == pytest.approx(simulation.opinions.std(), rel=0.15)


def test_runs_that_all_start_alike_do_not_scatter():
    network, x = wmm.generate("complete", nodes=101), np.linspace(0, 1, 101)
    field = wmm.MeanField(network, np.tile(x, (5, 1)), 0.9, "exact", finite=True)
    field.step(10)
    assert field.variance**0.5 < 0.002


def test_finite_size_needs_a_size():
    with pytest.raises(InputError, match="finite=True needs a Network"):
        wmm.MeanField({3: 1}, UNIFORM, 0.5, finite=True)
