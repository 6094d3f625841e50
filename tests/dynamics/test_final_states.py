"""Converged runs against reference values from 400 runs of an independent NumPy implementation."""

import numpy as np
import pytest

import wmm_dash as wmm

RUNS = 40


def final_state(network, seed, tolerance=4.44e-16, rule="median"):
    simulation = wmm.Simulation(
        network, wmm.BetaMixture.preset("uniform").sample(network.size, seed), rule=rule
    )
    assert simulation.run(tolerance)
    return simulation


@pytest.mark.parametrize(
    ("name", "parameters", "clusters", "variance", "fourth_moment", "steps"),
    [
        ("cycle", {}, (990, 9), (0.49, 0.03), (1.1, 0.3), 39),
        ("prism", {}, (936, 11), (0.99, 0.04), (2.9, 0.8), 42),
        ("lattice", {}, (772, 14), (2.6, 0.3), (65, 30), 54),
        ("ws", {}, (583, 12), (4.4, 0.4), (123, 79), 52),
        ("ws", {"b": 12}, (421, 13), (17, 2), (2100, 1400), 60),
        ("ba", {}, (21, 7), (1.3e5, 0.5e5), (1.2e11, 0.3e11), 80),
    ],
)
def test_generated_networks_reach_the_reference(name, parameters, clusters, variance, fourth_moment, steps):
    rows = []
    for seed in range(RUNS):
        simulation = final_state(wmm.generate(name, seed=seed, **parameters), seed)
        sizes = wmm.cluster_sizes(simulation.network, simulation.opinions)
        rows.append([len(sizes), sizes.var(), np.mean((sizes - sizes.mean()) ** 4), simulation.t])
    *means, mean_steps = np.mean(rows, axis=0)
    for mean, (expected, deviation) in zip(means, (clusters, variance, fourth_moment), strict=True):
        assert mean == pytest.approx(expected, abs=4 * deviation / RUNS**0.5)
    assert mean_steps == pytest.approx(steps, rel=0.08)


def test_the_interval_rule_leaves_more_clusters_on_a_cycle():
    cycle = wmm.generate("cycle")
    runs = [final_state(cycle, seed, rule="median-interval") for seed in range(RUNS)]
    assert np.mean([len(wmm.cluster_sizes(cycle, run.opinions)) for run in runs]) == pytest.approx(
        1716, abs=15
    )


@pytest.mark.parametrize(
    ("file", "nodes", "at_4_decimals", "at_14_decimals"),
    [
        ("Caltech36.mat", 762, (2, 19), (94, 694)),
        ("Bowdoin47.mat", 2250, (3, 11), (69, 2199)),
        ("Georgetown15.mat", 9388, (31, 66), (353, 8601)),
    ],
)
def test_facebook_networks_reach_the_reference(published_data, file, nodes, at_4_decimals, at_14_decimals):
    network = wmm.read_network(published_data / "facebook100" / file, largest_component=True)
    assert network.size == nodes
    runs = [final_state(network, seed, 1e-6) for seed in range(5)]
    for decimals, (low, high) in ((4, at_4_decimals), (14, at_14_decimals)):
        assert low <= np.median([len(wmm.cluster_sizes(network, r.opinions, decimals)) for r in runs]) <= high
