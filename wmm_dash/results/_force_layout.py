"""A script: reads a node count and edges as .npy from standard input, and writes positions the same way.

It runs in a process of its own because igraph holds the interpreter's lock for the whole layout.
"""

import io
import random
import sys

import numpy as np

if __name__ == "__main__":
    sys.modules["matplotlib"] = None  # type: ignore[assignment]  # igraph would spend a second importing it
    import igraph

    edges = np.load(io.BytesIO(sys.stdin.buffer.read()))
    random.seed(0)
    graph = igraph.Graph(int(sys.argv[1]), edges.tolist())
    layout = graph.layout_fruchterman_reingold(
        niter=200 if graph.vcount() > 1000 else 500, grid=graph.vcount() > 3000
    )
    np.save(positions := io.BytesIO(), np.array(layout.coords))
    sys.stdout.buffer.write(positions.getvalue())
