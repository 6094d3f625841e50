"""Every engine, forced in turn, against the oracle and against the others."""

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import wmm_dash as wmm
from tests import oracle
from wmm_dash.dynamics import _engines as engines
from wmm_dash.dynamics._engines import lanes
from wmm_dash.dynamics._engines.base import Leg


@pytest.fixture(autouse=True, scope="module")
def _share_even_small_networks_between_threads():
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(lanes, "_WORTH_SHARING", 0)
        yield


def every_engine(network, x, threads):
    layouts = engines.layouts_of(network)
    yield engines.Sweep(engines.Setup(network, x, threads), layouts.listeners)
    yield engines.Lanes(layouts.tiles, x, threads, across_replicas=False)
    if layouts.votes.per_link is None:
        yield engines.Lanes(layouts.tiles, x, threads, across_replicas=True)


def uneven_matrix(random, nodes, weights):
    """Degrees from 0 to everyone, with self-loops."""
    links = random.random((nodes, nodes)) < random.random((nodes, 1)) ** 2 * 1.2 - 0.02
    return links * random.choice(weights, (nodes, nodes))


@pytest.mark.parametrize("rule", ["median", "median-interval"])
@pytest.mark.parametrize("weights", [[1], [1, 2], [1 / 12, 0.1, 0.3], [1e-14, 1, 1e3]], ids=str)
@settings(max_examples=20)
@given(
    nodes=st.integers(1, 45),
    levels=st.sampled_from([2, 8, 10**9]),
    threads=st.integers(1, 3),
    seed=st.integers(0, 999),
)
def test_each_engine_matches_the_oracle(rule, weights, nodes, levels, threads, seed):
    random = np.random.default_rng(seed)
    matrix, x = uneven_matrix(random, nodes, weights), random.integers(0, levels + 1, (2, nodes)) / levels
    expected = [oracle.step(matrix, row, 0.7, rule) for row in x]
    for engine in every_engine(network := wmm.Network.from_scipy(matrix), x, threads):
        assert engine.advance(Leg(1, 1, 0.0, 0.7, rule != "median")) == (1, np.abs(expected - x).max())
        np.testing.assert_array_equal(engine.opinions(), expected, f"{engine} on {network}")


@pytest.mark.parametrize("weights", [[1], [1, 2], np.linspace(0.5, 1, 1000)], ids=["equal", "whole", "many"])
def test_engines_agree_to_the_bit_and_stop_at_the_same_step_for_every_degree(weights):
    random = np.random.default_rng(1)
    matrix = random.permuted(np.tri(330), axis=1) * random.choice(weights, (330, 330))
    network, x = wmm.Network.from_scipy(matrix), random.random((11, 330))
    reference = wmm.Simulation(network, x)
    while not reference.largest_move < 1e-9:
        reference.step()
    for threads in (1, 2, 12):
        for engine in every_engine(network, x, threads):
            assert engine.advance(Leg(1, 1000, 1e-9, 0.7, False)) == (reference.t, reference.largest_move)
            np.testing.assert_array_equal(engine.opinions(), reference.opinions)


def ensembles():
    network = wmm.generate("ba", seed=1)
    x = wmm.BetaMixture.preset("uniform").sample(network.size, 1, replicas=32)
    return (wmm.Simulation(network, x, 0.01, threads=threads) for threads in (1, 2))


@pytest.mark.parametrize(("steps", "calls"), [(1, 300), (30, 20)], ids=["short", "long"])
def test_a_call_returns_only_when_every_thread_has_finished(steps, calls):
    alone, shared = ensembles()
    for _ in range(calls):
        alone.step(steps)
        shared.step(steps)
        assert shared.largest_move == alone.largest_move
        np.testing.assert_array_equal(shared.opinions, alone.opinions)


def test_helpers_that_come_after_their_step_change_nothing(monkeypatch):
    late = []
    monkeypatch.setattr(lanes, "call_helpers", lambda work, count: late.append(work) or [])
    alone, shared = ensembles()
    for _ in range(3):
        alone.step()
        shared.step()
        for work in late:
            work()
    assert len(late) == 3
    np.testing.assert_array_equal(shared.opinions, alone.opinions)


@pytest.mark.parametrize("rule", ["median", "median-interval"])
@given(x=st.lists(st.sampled_from([0, 0.25, 0.5, 0.625, 1]) | st.floats(0, 1), min_size=2, max_size=12))
def test_the_complete_graph_without_links_matches_the_oracle(rule, x):
    simulation = wmm.Simulation(wmm.generate("complete", nodes=len(x)), x, 0.7, rule)
    simulation.step()
    np.testing.assert_array_equal(
        simulation.opinions, oracle.step(1 - np.eye(len(x)), np.array(x, float), 0.7, rule)
    )


def test_a_complete_graph_of_100000_nodes_reaches_consensus_at_its_median():
    network = wmm.generate("complete", nodes=100_000)
    simulation = wmm.Simulation(network, x := wmm.BetaMixture.preset("skewed").sample(100_000, 1))
    assert simulation.run(1e-12)
    assert simulation.opinions == pytest.approx(np.full(100_000, np.median(x)), abs=1e-4)
    assert list(wmm.cluster_sizes(network, simulation.opinions, 4)) == [100_000]


@pytest.mark.parametrize(
    ("name", "parameters", "replicas", "engine", "axes"),
    [
        ("lattice", {}, 1, engines.Lanes, 3),
        ("lattice", {}, 100, engines.Lanes, 4),
        ("er", {"nodes": 1200, "degree": 1100}, 1, engines.Sweep, 2),
        ("ba", {"nodes": 20_000, "m": 19_000}, 1, engines.Sweep, 2),
    ],
)
def test_the_engine_suits_the_network_and_the_replicas(name, parameters, replicas, engine, axes):
    network = wmm.generate(name, seed=1, **parameters)
    chosen = engines.choose(engines.Setup(network, np.zeros((replicas, network.size))))
    assert (type(chosen), chosen._x.ndim) == (engine, axes)
