import networkx as nx
import numpy as np
import pytest

import wmm_dash as wmm


def test_each_degree_class_starts_from_the_opinions_of_its_own_nodes():
    network = wmm.generate("configuration", nodes=60_000, k1=3, k2=21, share=0.8, annealed=True, seed=1)
    x = np.where(network.out_degrees == 21, 0.7, 0) + 0.3 * np.random.default_rng(1).random(network.size)
    field, simulation = wmm.MeanField(network, x, s=0.5), wmm.Simulation(network, x, s=0.5)
    assert (field.mean, field.variance) == pytest.approx((x.mean(), x.var()))
    field.step(2)
    simulation.step(2)
    points = np.linspace(0, 1, 21)
    assert field.cdf(points) == pytest.approx((simulation.opinions[:, None] <= points).mean(axis=0), abs=0.01)
    assert field.mean > 0.55, "the hubs pull everyone up; pooled classes would drift down from 0.29"


def test_opinions_on_bin_edges_count_as_in_a_histogram_and_isolated_nodes_keep_theirs():
    graph = nx.cycle_graph(3)
    graph.add_node(3)
    field = wmm.MeanField(wmm.Network.from_networkx(graph), [0.5, 0.5, 0.5, 0], s=0.5)
    for _ in range(3):
        assert field.shares(np.array([0, 0.25, 0.4, 1])) == pytest.approx([0.25, 0, 0.75])
        field.step()


def test_a_lumped_class_starts_from_all_of_its_nodes():
    network = wmm.Network.from_networkx(nx.Graph([(0, 1), (0, 2), (0, 3), (1, 2)]))
    field = wmm.MeanField(network, [0.1, 0.2, 0.8, 0.9], s=0.5, lumping=2)
    assert field.node_degrees.tolist() == [2, 2, 2, 1]
    assert field.shares(np.array([0, 0.5, 1]), degree=2) == pytest.approx([2 / 3, 1 / 3])


@pytest.mark.parametrize("leader_listens", [False, True])
def test_the_exact_closure_hears_each_opinion_as_often_as_its_node_is_followed(leader_listens):
    graph = nx.DiGraph([(follower, 0) for follower in range(1, 100)])
    graph.add_node(100)
    graph.add_edges_from([(0, 1)] * leader_listens)
    x = np.where(np.array(graph) == 0, 0.9, 0.1)
    field = wmm.MeanField(wmm.Network.from_networkx(graph), x, s=0.5, closure="exact")
    field.step()
    assert field.shares(np.array([0.49, 0.51]), degree=1) > 0.98
