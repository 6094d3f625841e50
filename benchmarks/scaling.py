"""Time and memory from a thousand to a million nodes, and generators against networkx.

Run: python -m benchmarks.scaling
"""

import multiprocessing
import resource
import sys
import time

import networkx as nx

import wmm_dash as wmm

from .report import print_table
from .timing import STEPS, S, start


def timed(action):
    began = time.perf_counter()
    result = action()
    return result, time.perf_counter() - began


def in_a_fresh_process(function, *arguments):
    with multiprocessing.get_context("spawn").Pool(1) as pool:
        return pool.apply(function, arguments)


def peak_mib():
    return resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / (2**20 if sys.platform == "darwin" else 2**10)


def whole_run(name, nodes):
    wmm.Simulation(small := wmm.generate(name, nodes=100), start(small)).step()
    network, building = timed(lambda: wmm.generate(name, nodes=nodes, seed=1))
    simulation, preparing = timed(lambda: wmm.Simulation(network, start(network), S))
    _, stepping = timed(lambda: simulation.step(STEPS))
    wmm.cluster_sizes(network, simulation.opinions)
    times = (f"{1000 * seconds:,.2f}" for seconds in (building, preparing, stepping / STEPS))
    return f"{name}, {nodes:,}", *times, f"{peak_mib():,.0f}"


def generators(name, nodes=10**6):
    degrees = [11] * (nodes * 9 // 10) + [101] * (nodes // 10)
    theirs = {
        "ba": lambda: nx.barabasi_albert_graph(nodes, 7, seed=1, initial_graph=nx.star_graph(9)),
        "ws": lambda: nx.watts_strogatz_graph(nodes, 6, 0.1, seed=1),
        "configuration": lambda: nx.configuration_model(degrees, seed=1),
    }[name]
    wmm.generate(name, seed=1)
    ours, other = timed(lambda: wmm.generate(name, nodes=nodes, seed=1))[1], timed(theirs)[1]
    return name, f"{ours:.2f} s", f"{other:.1f} s", f"{other / ours:.0f}×", "≥ 10×"


def main():
    sizes = [("ba", 10**power) for power in (3, 4, 5, 6)] + [("complete", 10**power) for power in (4, 5, 6)]
    header = ("Network, nodes", "Generate (ms)", "Set up (ms)", "A step (ms)", "Peak of the process (MiB)")
    print_table(header, [in_a_fresh_process(whole_run, *size) for size in sizes])
    rows = [in_a_fresh_process(generators, name) for name in ("ba", "ws", "configuration")]
    print_table(("A million nodes", "wmm-dash", "networkx", "Faster by", "Target"), rows)


if __name__ == "__main__":
    main()
