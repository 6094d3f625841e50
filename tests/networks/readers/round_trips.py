"""Random networks, and every way in which pandas, NumPy and networkx write one as a table."""

import io
from itertools import product

import networkx as nx
import numpy as np
import pandas as pd

from tests.networks.readers.writers import written

SYLLABLES = ["ba", "do", "fe", "gu", "ki", "lo", "mi", "ra", "su", "té"]
LABELS = {
    "from 0": lambda size, rng: list(range(size)),
    "from 1": lambda size, rng: list(range(1, size + 1)),
    "ids": lambda size, rng: (100 + rng.choice(9000, size, replace=False)).tolist(),
    "names": lambda size, rng: [_name(code) for code in rng.choice(1000, size, replace=False)],
    "full names": lambda size, rng: [
        f"{_name(c)} {_name(999 - c)}" for c in rng.choice(1000, size, replace=False)
    ],
}
WEIGHTS = {
    "none": None,
    "whole": lambda rng: int(rng.integers(1, 8)),
    "real": lambda rng: rng.integers(1, 999) / 128,
}
SEPARATORS = ",;\t "


def _name(code):
    return "".join(SYLLABLES[int(digit)] for digit in f"{code:03}").title()


def random_graph(rng, labels, weights):
    """With no isolated node, and if directed with a pair in both orders, so that any table can show it."""
    size, directed = int(rng.choice([3, 4, 5, 6, 7, 9, 11, 16, 30, 60])), rng.random() < 0.5
    nodes = LABELS[labels](size, rng)
    graph = nx.DiGraph() if directed else nx.Graph()
    graph.add_nodes_from(nodes)
    pairs = [(node, rng.integers(node)) for node in range(1, size)] + [(0, 1)]
    pairs += rng.integers(size, size=(int(size * rng.choice([0, 0.5, 2, 5])), 2)).tolist()
    graph.add_edges_from(
        (nodes[a], nodes[b]) for a, b in pairs if (a != b and (a, b) != (0, 2) != (b, a)) or (a, b) == (2, 0)
    )
    if WEIGHTS[weights]:
        nx.set_edge_attributes(graph, {edge: WEIGHTS[weights](rng) for edge in graph.edges}, "weight")
    return graph


def tables(graph, rng):
    """The name of each form, its text, and the labels that its nodes then have."""
    nodes, weighted = list(graph), nx.is_weighted(graph)
    own, numbered = [str(node) for node in nodes], [str(place) for place in range(len(nodes))]
    numeric, spaced = isinstance(nodes[0], int), " " in own[0]
    links = nx.to_pandas_edgelist(graph)
    matrix = nx.to_pandas_adjacency(
        graph, dtype=float if rng.random() < 0.5 or links.dtypes.iloc[-1].kind == "f" else int
    )
    frames = {
        "edges": links,
        "edges in other words": links.set_axis(["wer", "wen", "wie oft"][: links.shape[1]], axis=1),
    }
    if not weighted:
        chosen = pd.DataFrame([dict(enumerate([node, *graph[node]])) for node in graph], dtype=object)
        frames["nominations"] = chosen.set_axis(
            ["Name", *(f"Choice {k}" for k in chosen.columns[1:])], axis=1
        )
        met = links.iloc[np.append(np.arange(len(links)), rng.integers(len(links), size=2 * len(links)))]
        times = 20 * np.cumsum(rng.integers(0, 3, len(met)))
        frames["contacts"] = met.reset_index(drop=True).assign(time=times)[["time", "source", "target"]]
    frames["matrix"] = matrix
    for (form, frame), header, index, separator in product(
        frames.items(), (True, False), (True, False), SEPARATORS
    ):
        labels = own if form != "matrix" or header or index else numbered
        yield (
            f"{form}, {header=}, {index=}, {separator!r}",
            frame.to_csv(sep=separator, header=header, index=index),
            labels,
        )
    for separator in SEPARATORS:
        yield (
            f"savetxt matrix, {separator!r}",
            written(lambda f, s=separator: np.savetxt(f, matrix, delimiter=s)).decode(),
            numbered,
        )
        if numeric:
            yield (
                f"savetxt edges, {separator!r}",
                written(lambda f, s=separator: np.savetxt(f, links, delimiter=s)).decode(),
                own,
            )
        if spaced and separator == " ":
            continue
        for data in (True, ["weight"]):
            yield (
                f"edgelist, {data}, {separator!r}",
                "\n".join(nx.generate_edgelist(graph, separator, data)) + "\n",
                own,
            )
        if not weighted:
            nx.write_adjlist(graph, stream := io.BytesIO(), delimiter=separator)
            yield f"adjlist, {separator!r}", stream.getvalue().decode(), own


def is_graph(network, graph, labels):
    if sorted(network.labels) != sorted(labels):
        return False
    order = [list(network.labels).index(label) for label in labels]
    return np.array_equal(network.to_scipy().toarray()[np.ix_(order, order)], nx.to_numpy_array(graph))
