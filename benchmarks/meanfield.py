"""The cost of a mean-field step against a step of 100 replicas: python -m benchmarks.meanfield"""

from functools import partial

import numpy as np

import wmm_dash as wmm

from .report import facebook_path, print_table
from .timing import S, seconds, start

# Later steps are cheaper, as the densities narrow.
FIRST_STEPS = 5
TARGETS = {"paper": "≤ 1×", "exact": "≤ 3×"}


def first_steps(build):
    """The job of the first steps of a new simulation or mean field, with its kernels compiled."""
    build().step()
    return lambda: partial(build().step, FIRST_STEPS)


def rows_for(name, network):
    simulation = partial(wmm.Simulation, network, start(network, 100), S, threads=1)
    fields = [partial(wmm.MeanField, network, wmm.BetaMixture.preset("uniform"), S, key) for key in TARGETS]
    jobs = map(first_steps, (simulation, *fields))
    replicas, *times = seconds(*jobs, rounds=5)
    for (closure, target), time in zip(TARGETS.items(), times, strict=True):
        each, cost = np.median(time) / FIRST_STEPS, np.median(time / replicas)
        yield name, closure, f"{each * 1e3:.1f} ms", f"{cost:.2f}×", target if name == "Georgetown" else ""


def main():
    networks = {"ba": wmm.generate("ba", seed=1)}
    if path := facebook_path():
        networks["Georgetown"] = wmm.read_network(path, largest_component=True)
    rows = [row for name, network in networks.items() for row in rows_for(name, network)]
    print_table(("Network", "Closure", "A step", "Ratio to 100 replicas", "Target"), rows)


if __name__ == "__main__":
    main()
