import networkx as nx
import numpy as np
import pytest

import wmm_dash as wmm
from wmm_dash.dynamics.correlation import neighbour_correlation, sample_links


def test_the_correlation_is_the_assortativity_of_opinions():
    graph, x = nx.gnm_random_graph(40, 150, seed=1, directed=True), np.random.default_rng(1).random(40)
    nx.set_node_attributes(graph, dict(enumerate(x)), "x")
    links = sample_links(wmm.Network.from_networkx(graph))
    assert neighbour_correlation(x, links) == pytest.approx(nx.numeric_assortativity_coefficient(graph, "x"))
    assert np.isnan(neighbour_correlation(np.full(40, 0.3), links))


def test_a_complete_graph_is_sampled_without_writing_it_out():
    listeners, speakers = sample_links(wmm.generate("complete", nodes=200_000))
    assert len(listeners) == 20_000
    assert (listeners != speakers).all()
