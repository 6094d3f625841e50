import networkx as nx
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import wmm_dash as wmm
from wmm_dash.dynamics.clusters import Clusters


@given(nodes=st.integers(1, 60), p=st.floats(0, 0.3), directed=st.booleans(), seed=st.integers(0, 999))
def test_clusters_are_the_weak_components_of_agreeing_links(nodes, p, directed, seed):
    graph = nx.gnp_random_graph(nodes, p, seed, directed)
    x = np.random.default_rng(seed).choice([0.1, 0.1004, 0.5, 0.9], nodes)
    agreeing = nx.empty_graph(nodes)
    agreeing.add_edges_from((a, b) for a, b in graph.edges if round(x[a], 3) == round(x[b], 3))
    expected = sorted(nx.connected_components(agreeing), key=min)
    clusters = Clusters.of(wmm.Network.from_networkx(graph), x, 3)
    assert [set(np.flatnonzero(clusters.labels == i)) for i in range(len(clusters.sizes))] == expected
    assert list(clusters.sizes) == [len(members) for members in expected]
    assert clusters.distinct_opinions == len(set(x.round(3)))


def test_statistics_use_the_raw_fourth_central_moment():
    clusters = Clusters.of(wmm.generate("cycle", nodes=8), [0, 0, 0, 0, 0, 1, 0.5, 1], 4)
    assert clusters.statistics() == {
        "clusters": 4,
        "distinct_opinions": 3,
        "largest_share": 5 / 8,
        "size_mean": 2,
        "size_variance": 3,
        "size_fourth_moment": 21,
    }


def test_on_a_complete_graph_each_opinion_is_one_cluster_largest_first():
    assert list(wmm.cluster_sizes(wmm.generate("complete", nodes=6), [1, 0, 0.5, 0, 1, 0])) == [3, 2, 1]


def test_several_replicas_at_once_are_refused():
    with pytest.raises(wmm.InputError, match="one replica at a time"):
        wmm.cluster_sizes(wmm.generate("cycle", nodes=3), np.zeros((2, 3)))
