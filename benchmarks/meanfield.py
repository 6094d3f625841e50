"""The cost of a mean-field step against a step of 100 replicas: python -m benchmarks.meanfield"""

from functools import partial

import numpy as np

import wmm_dash as wmm

from .report import facebook_path, print_table
from .timing import S, seconds, start

# Later steps are cheaper, as the densities narrow.
FIRST_STEPS = 5
#: Each theory's options, and its targets on Georgetown against the simulation and the exact closure.
THEORIES = {
    "paper": ({"closure": "paper"}, "≤ 1×", ""),
    "exact": ({"closure": "exact"}, "≤ 3×", ""),
    "pair": ({"closure": "pair"}, "", "≤ 10×"),
    "pair, finite": ({"closure": "pair", "finite": True}, "", "≤ 10×"),
}


def first_steps(build):
    """The job of the first steps of a new simulation or mean field, with its kernels compiled."""
    build().step()
    return lambda: partial(build().step, FIRST_STEPS)


def rows_for(name, network):
    simulation = partial(wmm.Simulation, network, start(network, 100), S, threads=1)
    uniform = wmm.BetaMixture.preset("uniform")
    fields = [partial(wmm.MeanField, network, uniform, S, **options) for options, *_ in THEORIES.values()]
    jobs = map(first_steps, (simulation, *fields))
    replicas, *times = seconds(*jobs, rounds=5)
    for (theory, (_, *targets)), time in zip(THEORIES.items(), times, strict=True):
        ratios = [
            f"{np.median(time / other):.2f}×"
            + (f" (target {target})" if target and name == "Georgetown" else "")
            for other, target in zip((replicas, times[1]), targets, strict=True)
        ]
        yield name, theory, f"{np.median(time) / FIRST_STEPS * 1e3:.1f} ms", *ratios


def main():
    networks = {"ba": wmm.generate("ba", seed=1)}
    if path := facebook_path():
        networks["Georgetown"] = wmm.read_network(path, largest_component=True)
    rows = [row for name, network in networks.items() for row in rows_for(name, network)]
    print_table(("Network", "Closure", "A step", "Ratio to 100 replicas", "Ratio to exact"), rows)


if __name__ == "__main__":
    main()
