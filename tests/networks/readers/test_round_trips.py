"""Whatever pandas, NumPy or networkx write comes back identical, at once or by a question's remedy."""

import numpy as np
import pytest

from tests.networks.readers.round_trips import LABELS, WEIGHTS, is_graph, random_graph, tables
from wmm_dash.common.errors import InputError


@pytest.mark.parametrize("weights", WEIGHTS)
@pytest.mark.parametrize("labels", LABELS)
def test_a_random_network_comes_back_from_every_table(read, labels, weights):
    rng = np.random.default_rng([list(LABELS).index(labels), list(WEIGHTS).index(weights)])
    graph, wrong, asked = random_graph(rng, labels, weights), [], 0
    written = list(tables(graph, rng))
    for form, text, names in written:
        try:
            networks = [read(text)]
        except InputError as error:
            networks, asked = [read(text, **way) for way in error.remedies.values()], asked + 1
        if not any(is_graph(network, graph, names) for network in networks):
            wrong.append(form)
    assert wrong == []
    assert asked < len(written) / 2
