"""Steps and whole runs on real networks, against W @ x and W @ X: python -m benchmarks.steps"""

import time
from functools import partial

import numpy as np

import wmm_dash as wmm

from .report import facebook_path, print_table
from .timing import STEPS, S, seconds, start, stepping, yardstick

REPLICAS = 32
#: Each network's file, and the most that a step may cost for one run and for the ensemble.
CASES = {
    "ba": (None, 1.5, 2),
    "Caltech": ("Caltech36.mat", 2, 3),
    "Georgetown": ("Georgetown15.mat", 2, 3),
    "Followers": ("us-politics-2019.csv.gz", 3, 3),
    "Congress": ("congress.edgelist", 3, 6),
    "Annealed": (None, 14, None),
}


def networks():
    yield "ba", wmm.generate("ba", seed=1)
    for name, (file, *_) in CASES.items():
        if file and (path := facebook_path(file)):
            yield name, wmm.read_network(path, largest_component=file.endswith(".mat"))
    yield "Annealed", wmm.generate("configuration", annealed=True, seed=1)


def cost(job, network, replicas):
    """The job's time in products, both on this thread's own clock."""
    rounds = int(np.clip(2e7 / network.links / (replicas or 1), 5, 41))
    ours, products = seconds(job, yardstick(network, replicas), rounds=rounds, clock=time.thread_time)
    return np.median(ours / products) * STEPS


def first_steps(network, replicas, target):
    return f"{cost(stepping(network, replicas), network, replicas) / STEPS:.2f}×", f"≤ {target}×"


def whole_run(network, replicas, _):
    """From a new `Simulation` until every replica has converged, at the default tolerance."""

    def run(x):
        simulation = wmm.Simulation(network, x, S)
        assert simulation.run()
        return simulation.t

    job = partial(run, start(network, replicas))
    steps = job()
    return f"{cost(lambda: job, network, replicas) / steps:.2f}×", steps


def main():
    found = dict(networks())
    for title, measure, note in (
        ("First 30 steps", first_steps, "Target"),
        ("Whole run", whole_run, "Steps"),
    ):
        rows = []
        for name, network in found.items():
            _, alone, together = CASES[name]
            ensemble = measure(network, REPLICAS, together) if together else ("", "")
            rows.append((name, *measure(network, None, alone), *ensemble))
        print_table((title, "One run", note, f"{REPLICAS} replicas", note), rows)


if __name__ == "__main__":
    main()
