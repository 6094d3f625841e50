"""Reading an edge list: against networkx, and time and memory from one to ten million links.

Run: python -m benchmarks.reading [--scale 0.01]
"""

import argparse
import tempfile
from pathlib import Path

import networkx as nx
import numpy as np

import wmm_dash as wmm

from .report import print_table
from .scaling import in_a_fresh_process, peak_mib, timed

MILLIONS = (1, 2.5, 5, 10)
COMPARED = 5


def write_edges(path, links):
    """Random arcs, ten for each node, as SNAP writes them."""
    pairs = np.random.default_rng(1).integers(max(2, links // 10), size=(links, 2))
    np.savetxt(path, pairs, fmt="%d", delimiter="\t", header="Directed graph")


def ours(path, small):
    wmm.read_network(small)  # Loads the compiled kernels.
    network, seconds = timed(lambda: wmm.read_network(path))
    return network.links, seconds, peak_mib()


def theirs(path):
    graph, seconds = timed(lambda: nx.read_edgelist(path, create_using=nx.DiGraph))
    return graph.number_of_edges(), seconds, peak_mib()


def main():
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("--scale", type=float, default=1, help="multiply every number of links by this")
    scale = parser.parse_args().scale
    rows = []
    with tempfile.TemporaryDirectory() as folder:
        path, small = Path(folder, "edges.txt"), Path(folder, "small.txt")
        write_edges(small, 100)
        for millions in MILLIONS:
            listed = round(millions * scale * 10**6)
            # A child's peak starts from its parent's, so the parent never holds the links.
            in_a_fresh_process(write_edges, path, listed)
            links, seconds, peak = in_a_fresh_process(ours, path, small)
            rows.append((f"{listed:,}", f"{seconds:.2f}", f"{10**9 * seconds / listed:.0f}", f"{peak:,.0f}"))
            if millions == COMPARED:
                edges, other, other_peak = in_a_fresh_process(theirs, path)
                assert edges == links
                cells = (f"{seconds:.2f} s, {peak:,.0f} MiB", f"{other:.2f} s, {other_peak:,.0f} MiB")
                comparison = (f"{listed:,}", *cells, f"{other / seconds:.1f}×", "≥ 5×")
    print_table(("Links", "wmm-dash", "networkx", "Faster by", "Target"), [comparison])
    print_table(("Links", "Read (s)", "For each link (ns)", "Peak of the process (MiB)"), rows)


if __name__ == "__main__":
    main()
