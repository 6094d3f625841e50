import json
from contextlib import suppress

import networkx as nx
import pytest
from hypothesis import given
from hypothesis import strategies as st

from wmm_dash import InputError

NAMED = [{"id": "a"}, {"id": "b"}]
DIALECTS = {
    "d3": {"nodes": NAMED, "links": [{"source": "a", "target": "b", "value": 2}]},
    "positions": {"nodes": NAMED, "links": [{"source": 0, "target": 1, "value": 2}]},
    "names": {"nodes": [{"name": "a"}, {"name": "b"}], "links": [{"source": "a", "target": "b", "value": 2}]},
    "laid out": {"nodes": NAMED, "links": [{"source": NAMED[0], "target": NAMED[1], "value": 2, "index": 0}]},
    "vis": {"nodes": NAMED, "edges": [{"from": "a", "to": "b", "value": 2}]},
    "links alone": [{"source": "a", "target": "b", "weight": 2}],
    "elements": [*({"data": n} for n in NAMED), {"data": {"source": "a", "target": "b", "weight": 2}}],
    "graph format": {
        "graph": {
            "nodes": {"1": {"label": "a"}, "2": {"label": "b"}},
            "edges": [{"source": "1", "target": "2", "metadata": {"weight": 2}}],
        }
    },
}
KEYS = st.sampled_from(["nodes", "links", "elements", "data", "id", "source", "target", "weight", "directed"])
VALUES = st.recursive(
    st.sampled_from([None, True, 0, 1, -1, 0.5, "a", "\ud800"]),
    lambda inner: st.lists(inner, max_size=3) | st.dictionaries(KEYS, inner, max_size=3),
    max_leaves=6,
)


@pytest.mark.parametrize("dialect", DIALECTS)
def test_every_dialect_gives_the_same_network(links, dialect):
    assert links(json.dumps(DIALECTS[dialect])) == {("a", "b"): 2, ("b", "a"): 2}


def test_ids_are_preferred_to_positions(links):
    document = {"directed": True, "nodes": [{"id": 1}, {"id": 0}], "links": [{"source": 0, "target": 1}]}
    assert links(json.dumps(document)) == {("0", "1"): 1}


def test_graphology_edges_are_directed_unless_marked(links):
    edges = [{"source": "a", "target": "b"}, {"source": "b", "target": "c", "undirected": True}]
    document = {"options": {"type": "mixed"}, "nodes": [{"key": key} for key in "abc"], "edges": edges}
    assert set(links(json.dumps(document))) == {("a", "b"), ("b", "c"), ("c", "b")}


def test_cytoscapes_serial_numbers_are_not_weights(links):
    edges = [{"data": {"id": "7", "SUID": 7, "source": "a", "target": "b"}, "selected": False}]
    document = {"elements": {"nodes": [{"data": node} for node in NAMED], "edges": edges}}
    assert set(links(json.dumps(document)).values()) == {1}


def test_tuples_name_the_nodes_of_a_grid(read):
    assert list(read(json.dumps(nx.node_link_data(nx.grid_2d_graph(1, 2)))).labels) == ["(0, 0)", "(0, 1)"]


@pytest.mark.parametrize(
    ("text", "problem"),
    [
        ('{"name": "package"}', "not a network"),
        ('{"nodes": [], "links": []}', "no links"),
        ('{"links": [{"source": 1}]}', "link 1 "),
        ('// saved\n{"directed": true, "links": [[1, 2]]}', "line 1: the JSON is damaged"),
        ('{"nodes": [\n{"id": 1},,', "line 2: the JSON is damaged"),
    ],
)
def test_a_fault_is_named(read, text, problem):
    with pytest.raises(InputError, match=problem):
        read(text)


@given(KEYS, VALUES, st.integers(0, 2))
def test_a_value_of_any_type_is_read_or_refused_with_a_message(read, key, value, place):
    node, link = {"id": "a"}, {"source": "a", "target": "b"}
    document = {"nodes": [node, {"id": "b"}], "links": [link]}
    (document, node, link)[place][key] = value
    with suppress(InputError):
        "".join(read(json.dumps(document)).labels).encode()
