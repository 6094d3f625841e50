"""Pinned nodes and an s that differs by node, against an annealed simulation."""

import copy

import networkx as nx
import numpy as np
import pytest

import wmm_dash as wmm
from wmm_dash.common.errors import InputError
from wmm_dash.meanfield.distances import noise_floor, rmse
from wmm_dash.meanfield.strata import Strata

UNIFORM, SKEWED, BIMODAL = map(wmm.BetaMixture.preset, ("uniform", "skewed", "bimodal"))
EDGES = np.linspace(0, 1, 65)
SIZE, REPLICAS = 200, 500
PLACEMENTS = {"none": [], "random": np.arange(5, SIZE, 10), "hubs": np.arange(10)}


def two_degrees(low, high):
    """The first fifth of the nodes have the high degree."""
    degrees = [high] * (SIZE // 5) + [low] * (SIZE - SIZE // 5)
    return wmm.Network.from_networkx(nx.havel_hakimi_graph(degrees))


def mixed_directed():
    """Node 0 is only heard, node 4 only listens, and node 5 does neither."""
    graph = nx.empty_graph(6, nx.DiGraph)
    graph.add_edges_from([(1, 0), (1, 2), (2, 0), (2, 1), (2, 3), (3, 1), (4, 0), (4, 3)])
    return wmm.Network.from_networkx(graph)


def annealed_step(x, network, s, random):
    """Move `x[replica, node]`, drawing neighbours from all replicas as often as their nodes are heard."""
    pool, degrees, z = x.repeat(network.in_degrees, axis=1).ravel(), network.out_degrees, x.copy()
    for k in np.unique(degrees[degrees > 0]):
        y = x[:, degrees == k]
        heard = np.sort(random.choice(pool, (*y.shape, k)))
        lower, upper = heard[..., (k - 1) // 2], heard[..., k // 2]
        z[:, degrees == k] = np.where(abs(upper - y) < abs(lower - y), upper, lower)
    return x + s * (z - x)


def error(field, x, degree=None):
    """The RMSE in units of the noise floor."""
    simulated = np.histogram(x, EDGES)[0] / x.size
    return rmse(simulated, field.shares(EDGES, degree)) / noise_floor(64, x.size)


@pytest.mark.parametrize(("closure", "degrees"), [("exact", (2, 8)), ("paper", (3, 9))])
@pytest.mark.parametrize(
    ("s", "placement", "opinion", "when"),
    [
        (0.6, "random", 1, 0),
        (0.6, "hubs", 0, 0),
        (0.4, "hubs", 0.8, 1),
        (UNIFORM, "none", 1, 0),
        (BIMODAL, "none", 1, 0),
        (BIMODAL, "random", 0.8, 0),
        (UNIFORM, "hubs", 1, 1),
    ],
    ids=str,
)
def test_three_steps_match_an_annealed_simulation(closure, degrees, s, placement, opinion, when):
    network, nodes, random = two_degrees(*degrees), PLACEMENTS[placement], np.random.default_rng(1)
    x = SKEWED.sample(SIZE, seed=1, replicas=REPLICAS)
    own_s = (
        s.sample(SIZE, seed=2, replicas=REPLICAS) if isinstance(s, wmm.BetaMixture) else np.full(x.shape, s)
    )
    field, unpinned, one_s = (wmm.MeanField(network, SKEWED, v, closure) for v in (s, s, own_s.mean()))
    for t in range(3):
        if t == when:
            x[:, nodes], own_s[:, nodes] = opinion, 0
            field.pin(nodes, opinion)
            one_s.pin(nodes, opinion)
        x = annealed_step(x, network, own_s, random)
        for theory in (field, unpinned, one_s):
            theory.step()
        assert error(field, x) < 2
        assert all(error(field, x[:, network.out_degrees == k], k) < 2 for k in degrees)
        assert (field.mean, field.variance) == pytest.approx((x.mean(), x.var()), abs=0.002)
    assert placement == "none" or error(unpinned, x) > 10
    assert not isinstance(s, wmm.BetaMixture) or error(one_s, x) > 10


@pytest.mark.parametrize("nodes", [[0], [1, 5], [4], [0, 1, 2, 3]])
def test_zealots_on_a_directed_network_take_their_own_opinions_out_of_the_start(nodes):
    network, random = mixed_directed(), np.random.default_rng(1)
    x = 0.5 * random.random((10_000, 6)) + np.arange(6) / 10
    field, s = wmm.MeanField(network, x, 0.3, "exact"), np.full(6, 0.3)
    field.pin(nodes, 0.9)
    x[:, nodes], s[nodes] = 0.9, 0
    assert field.shares(EDGES) == pytest.approx(np.histogram(x, EDGES)[0] / x.size)
    field.step()
    assert error(field, annealed_step(x, network, s, random)) < 2


@pytest.mark.parametrize("closure", ["paper", "exact"])
@pytest.mark.parametrize("s", [0.5, UNIFORM], ids=str)
@pytest.mark.parametrize("initial", [SKEWED, np.linspace(0, 1, 6)], ids=["mixture", "array"])
@pytest.mark.parametrize("nodes", [[0], [5], [2, 2], [1, 2, 3, 4], range(6)], ids=str)
@pytest.mark.parametrize(("when", "opinion"), [(0, 0), (2, 1)])
def test_every_degree_keeps_its_mass(closure, s, initial, nodes, when, opinion):
    field = wmm.MeanField(mixed_directed(), initial, s, closure, cells=64)
    field.step(when)
    field.pin(nodes, opinion)
    degrees, counts = np.unique(field.node_degrees, return_counts=True)
    for steps in (0, 3):
        field.step(steps)
        by_degree = np.array([field.shares(EDGES, k) for k in degrees])
        assert by_degree.min() >= -1e-15
        assert by_degree.sum(axis=1) == pytest.approx(1, abs=1e-12)
        assert field.shares(EDGES) == pytest.approx(counts @ by_degree / 6, abs=1e-12)
        assert field.shares(EDGES)[-opinion] >= len(set(nodes)) / 6 - 1e-12
        assert field._states[0].densities.masses.sum(axis=1) == pytest.approx(1, abs=1e-12)


def test_pinning_every_node_leaves_a_point():
    field = wmm.MeanField(two_degrees(2, 8), SKEWED, 0.5)
    field.pin(range(SIZE), 0.25)
    field.step(5)
    assert (field.t, field.mean, field.variance) == (5, 0.25, 0)
    assert field.cdf([np.nextafter(0.25, 0), 0.25], degree=8).tolist() == [0, 1]


@pytest.mark.parametrize("s", [0.5, wmm.BetaMixture([(20, 20, 1)])], ids=str)
def test_zealots_move_a_density_that_has_collapsed(s):
    field = wmm.MeanField(wmm.Network.from_networkx(nx.Graph([(0, 1), (2, 3)])), SKEWED, s, cells=256)
    field.step(400)
    assert field.collapsed
    consensus = field.mean
    field.pin([0], 1)
    field.step(3)
    # A free node hears the zealot a quarter of the time, and then goes half of the way on average.
    assert 1 - field.mean == pytest.approx(0.75 * (1 - consensus) * (7 / 8) ** 3, rel=0.01)


def test_slow_strata_do_not_spread_past_the_unit_interval():
    field = wmm.MeanField({1: 1}, UNIFORM, wmm.BetaMixture([(0.01, 100, 1)]), cells=16)
    field.step(100)
    assert field.variance < 0.1


def test_lumped_zealots_keep_their_true_share_of_the_links():
    field = wmm.MeanField(wmm.Network.from_networkx(nx.star_graph(9)), UNIFORM, 0.5, lumping=1)
    field.pin([0], 1)
    field.step()
    assert field.mean == pytest.approx(0.1 + 0.9 * 0.625, abs=1e-3)


@pytest.mark.parametrize("s", [0.5, BIMODAL], ids=str)
def test_a_copy_is_independent_and_steps_to_the_same_bits(s):
    field = wmm.MeanField(mixed_directed(), np.linspace(0, 1, 6), s, "exact")
    field.step()
    checkpoint, before, results = copy.copy(field), field.cdf(EDGES), []
    for run in (field, checkpoint):
        assert np.array_equal(run.cdf(EDGES), before)
        run.pin([0, 2], 0.7)
        run.step(2)
        results.append(run.cdf(EDGES))
    assert np.array_equal(*results)


@pytest.mark.parametrize("text", ["trimodal", "0.001:0.001:1", "0.001:1e6:1", "1e6:1e6:1,1e6:0.001:1,2:2:0"])
def test_the_strata_have_the_moments_of_the_mixture(text):
    mixture = wmm.BetaMixture.parse(text)
    values, shares = map(np.array, Strata.of(mixture))
    alpha, beta, weight = np.array(mixture.components, float).T
    n = np.arange(15)[:, None]
    moments = np.cumprod((alpha + n) / (alpha + beta + n), axis=0) @ weight / weight.sum()
    assert 0 < values.min() <= values.max() < 1
    assert values ** (n + 1) @ shares == pytest.approx(moments, abs=1e-12)


@pytest.mark.parametrize("nodes", [[-1], [6], [0.5], [True], [[0]], [[0], [1, 2]], 0, "0", None], ids=repr)
def test_bad_nodes_are_refused(nodes):
    with pytest.raises(InputError, match="indices from 0 to 5"):
        wmm.MeanField(mixed_directed(), UNIFORM, 0.5).pin(nodes, 1)


def test_pinning_needs_a_network_and_an_opinion_and_works_once():
    with pytest.raises(InputError, match="Network"):
        wmm.MeanField({3: 1}, UNIFORM, 0.5).pin([0], 1)
    field = wmm.MeanField(mixed_directed(), UNIFORM, 0.5)
    for opinion in (-0.1, 1.1, np.nan, None):
        with pytest.raises(InputError, match="opinion"):
            field.pin([0], opinion)
    field.pin([], 1)
    field.pin([0], 1)
    with pytest.raises(InputError, match="once"):
        field.pin([1], 1)


@pytest.mark.parametrize(("s", "other"), [(BIMODAL, 0.5), (BIMODAL, UNIFORM), (0.5, BIMODAL)], ids=str)
def test_s_cannot_change_to_or_from_a_mixture(s, other):
    field = wmm.MeanField({3: 1}, UNIFORM, s)
    field.s = copy.copy(s)
    with pytest.raises(InputError, match="mixture"):
        field.s = other
    assert field.s == s
