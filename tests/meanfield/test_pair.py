"""The pair closure against its particle form, and against simulations of fixed networks."""

import copy

import networkx as nx
import numpy as np
import pytest

import wmm_dash as wmm
from tests.meanfield.particles import Particles
from wmm_dash.meanfield.distances import noise_floor, rmse

UNIFORM, SKEWED, BIMODAL = map(wmm.BetaMixture.preset, ("uniform", "skewed", "bimodal"))
EDGES = np.linspace(0, 1, 65)


def error(field, x, degree=None):
    return rmse(np.histogram(x, EDGES)[0] / x.size, field.shares(EDGES, degree))


def fields(*arguments, **options):
    return [wmm.MeanField(*arguments, closure, **options) for closure in ("pair", "exact")]


def step(*models, steps=1):
    for model in models:
        model.step(steps)


@pytest.mark.parametrize(
    ("shares", "initial", "values", "rule"),
    [
        ({2: 1}, UNIFORM, [0.3, 0.3, 0.3], "median"),
        ({3: 1}, SKEWED, [0.7, 0.2, 0.5], "median"),
        ({1: 0.3, 4: 0.5, 9: 0.2}, BIMODAL, [0.7, 0.7, 0.7], "median"),
        ({2: 0.5, 6: 0.5}, UNIFORM, [0.6, 0.6, 0.6], "median-interval"),
    ],
    ids=str,
)
def test_the_grid_follows_the_particle_form(shares, initial, values, rule):
    particles = Particles(shares, initial, nearer=rule == "median")
    pair, exact = fields(shares, initial, 0.5, rule=rule)
    floor = noise_floor(64, len(particles.x))
    for s in values:
        pair.s = exact.s = s
        particles.step(s)
        step(pair, exact)
        assert error(pair, particles.x) < 2 * floor
        assert pair.correlation == pytest.approx(particles.correlation, abs=0.01)
    for k in shares:
        x = particles.x[particles.degrees == k]
        assert error(pair, x, k) < 2 * noise_floor(64, len(x))
    assert error(exact, particles.x) > 10 * floor


@pytest.mark.parametrize(("degree", "s", "within"), [(2, 0.3, 0.09), (2, 0.7, 0.09), (3, 0.7, 0.13)])
def test_the_second_step_on_a_line_and_a_tree_is_near_plain_monte_carlo(degree, s, within):
    def moved(own, heard):
        heard = np.sort(heard)
        low, high = heard[..., (degree - 1) // 2], heard[..., degree // 2]
        return own + s * (np.where(abs(high - own) < abs(low - own), high, low) - own)

    random, samples = np.random.default_rng(1), 400_000
    root, children = random.random(samples), random.random((samples, degree))
    around = random.random((samples, degree, degree))
    around[..., 0] = root[:, None]
    second = moved(moved(root, children), moved(children, around))
    pair, exact = fields({degree: 1}, UNIFORM, s)
    step(pair, exact, steps=2)
    # It is near and not exact, as a node's new opinion does not tell which of its neighbours it followed.
    assert error(pair, second) < min(within, error(exact, second) / 3)


@pytest.mark.parametrize("name", ["lattice", "ba"])
def test_on_a_fixed_network_it_has_a_quarter_of_the_error_of_the_paper(name):
    network = wmm.generate(name, seed=1)
    simulation = wmm.Simulation(network, SKEWED.sample(network.size, seed=1, replicas=100), 0.7)
    pair, paper = (
        wmm.MeanField(network, SKEWED, 0.7, name, finite=name == "pair") for name in ("pair", "paper")
    )
    for steps in (3, 2):
        step(simulation, pair, paper, steps=steps)
        assert error(pair, simulation.opinions) < error(paper, simulation.opinions) / 4


@pytest.mark.parametrize("name", ["cycle", "lattice", "ba"])
def test_the_correlation_after_one_step_is_the_measured_one(name):
    network = wmm.generate(name, seed=1)
    simulation = wmm.Simulation(network, UNIFORM.sample(network.size, seed=1, replicas=40), 0.5)
    pair, exact = fields(network, UNIFORM, 0.5)
    assert pair.correlation == pytest.approx(0, abs=1e-12)
    step(simulation, pair, exact)
    ends = [simulation.opinions[:, nodes].ravel() for nodes in network.to_scipy().nonzero()]
    assert pair.correlation == pytest.approx(np.corrcoef(*ends)[0, 1], abs=0.02)
    assert exact.correlation == 0


@pytest.mark.parametrize(
    "zealots",
    [
        {"zealots": 0.1, "zealot_opinion": 1},
        {"zealots": 0.05, "zealot_opinion": 0.3, "zealot_placement": "best-connected"},
        {"zealots": 0.1, "zealot_opinion": 0, "zealot_step": 2},
    ],
    ids=str,
)
def test_zealots_on_a_fixed_network(zealots):
    scenario = wmm.Scenario(network="er", nodes=5000, degree=5, s=0.5, replicas=30, **zealots)
    network = scenario.load_network()
    simulation = scenario.simulation(network)
    both = [scenario.mean_field(network, simulation.opinions, closure) for closure in ("pair", "exact")]
    for _ in range(4):
        scenario.step(simulation)
        for field in both:
            scenario.step_mean_field(field, network)
    pair, exact = (error(field, simulation.opinions) for field in both)
    assert pair < exact / 4


def test_opinions_from_data_bring_their_likeness_to_their_neighbours():
    graph = nx.stochastic_block_model(
        [1500, 1500], np.array([[5, 0.3], [0.3, 5]]) / 1500, seed=1, sparse=True
    )
    network = wmm.Network.from_networkx(graph)
    x = 0.4 * np.random.default_rng(1).random((20, 3000)) + 0.6 * (np.arange(3000) >= 1500)
    simulation, (pair, exact) = wmm.Simulation(network, x, 0.5), fields(network, x, 0.5)
    ends = [x[:, nodes].ravel() for nodes in network.to_scipy().nonzero()]
    assert pair.correlation == pytest.approx(np.corrcoef(*ends)[0, 1], abs=0.02)
    step(simulation, pair, exact, steps=3)
    assert error(pair, simulation.opinions) < error(exact, simulation.opinions) / 4


def test_opinions_that_many_share_stay_peaks():
    network = wmm.generate("cycle", nodes=60_000)
    x = np.random.default_rng(1).choice([0, 0.25, 1], network.size)
    simulation, pair = wmm.Simulation(network, x, 0.5), wmm.MeanField(network, x, 0.5, "pair")
    step(simulation, pair)
    counted = np.histogram(simulation.opinions, EDGES)[0] / network.size
    assert pair.shares(EDGES) == pytest.approx(counted, abs=0.015)


@pytest.mark.parametrize(
    ("network", "s", "cause"),
    [
        (wmm.generate("configuration", nodes=200, k1=2, k2=8, annealed=True, seed=1), 0.5, "drawn afresh"),
        (wmm.generate("complete", nodes=50), 0.5, "everyone hears everyone"),
        (wmm.Network.from_networkx(nx.gnp_random_graph(50, 0.1, seed=1, directed=True)), 0.5, "directed"),
        (wmm.generate("cycle", nodes=50), UNIFORM, "differs by node"),
    ],
    ids=["annealed", "complete", "directed", "own s"],
)
def test_where_it_is_the_exact_closure_it_says_why(network, s, cause):
    pair, exact = fields(network, SKEWED, s)
    step(pair, exact, steps=3)
    assert np.array_equal(pair.cdf(EDGES), exact.cdf(EDGES))
    assert cause in pair.fallback
    assert not exact.fallback


def test_it_comes_to_rest_with_a_spread_until_zealots_come():
    field = wmm.MeanField(wmm.generate("cycle"), UNIFORM, 0.7, "pair", cells=128)
    field.step(10**12)
    assert field.collapsed
    assert field.variance**0.5 == pytest.approx(0.21, abs=0.03)
    field.pin(range(0, 2500, 3), 1)
    before = field.mean
    field.step(3)
    assert field.mean > before + 0.01


def test_a_new_field_and_a_copy_step_to_the_same_bits():
    network = wmm.generate("ba", nodes=300, seed=1)
    first, second = (wmm.MeanField(network, SKEWED, 0.7, "pair", finite=True, cells=128) for _ in range(2))
    step(first, second)
    results = []
    for field in (copy.copy(first), first, second):
        field.pin([3, 200], 0.9)
        field.step(2)
        results.append(field.cdf(EDGES).tobytes())
    assert len(set(results)) == 1


@pytest.mark.parametrize("finite", [False, True])
@pytest.mark.parametrize(
    "initial", [SKEWED, np.linspace(0, 1, 7), np.full(7, 0.5)], ids=["mix", "own", "same"]
)
@pytest.mark.parametrize("nodes", [[], [0], [6], [1, 2, 3, 4, 5], range(6), range(7)], ids=str)
@pytest.mark.parametrize(("when", "opinion"), [(0, 0), (2, 1)])
def test_every_degree_keeps_its_mass(finite, initial, nodes, when, opinion):
    graph = nx.empty_graph(7)
    graph.add_edges_from([(0, 1), (0, 2), (0, 3), (0, 4), (1, 2), (4, 5), (5, 5)])
    field = wmm.MeanField(wmm.Network.from_networkx(graph), initial, 0.5, "pair", finite=finite, cells=32)
    field.step(when)
    field.pin(nodes, opinion)
    field.step(3)
    degrees, counts = np.unique(field.node_degrees, return_counts=True)
    by_degree = np.array([field.shares(EDGES, k) for k in degrees])
    assert by_degree.min() >= -1e-15
    assert by_degree.sum(axis=1) == pytest.approx(1, abs=1e-9)
    assert field.shares(EDGES) == pytest.approx(counts @ by_degree / 7, abs=0.02)
    assert field.shares(EDGES)[-opinion] >= len(nodes) / 7 - 1e-12
