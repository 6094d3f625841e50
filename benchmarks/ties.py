"""The paper's table for ws, from a median that misses ties in floating point: python -m benchmarks.ties

The median here is the first neighbour at which a running sum of the weights 1/k reaches half of their total.
Only if the sum equals that half to the last bit is there a tie, which the nearer middle opinion wins.
"""

import numpy as np

import wmm_dash as wmm
from wmm_dash.dynamics.mixture import PRESETS

from .report import print_table
from .timing import S

RUNS_FOR_EACH_PRESET = 4


def middle_places(degree):
    """The places of the lower and the upper candidate among the sorted neighbours."""
    running = np.cumsum(np.full(degree, 1 / degree))
    return tuple(running.searchsorted(running[-1] / 2, side) for side in ("left", "right"))


def with_running_sums(network, x):
    weights = network.to_scipy()
    degrees = np.diff(weights.indptr)
    classes = [(degrees == k, weights[degrees == k].indices.reshape(-1, k)) for k in set(degrees) - {0}]
    for _ in range(10_000):
        medians = x.copy()
        for nodes, neighbours in classes:
            low, high = np.sort(x[neighbours])[:, middle_places(neighbours.shape[1])].T
            medians[nodes] = np.where(abs(high - x[nodes]) < abs(low - x[nodes]), high, low)
        before, x = x, x + S * (medians - x)
        if abs(x - before).max() < 4.44e-16:
            break
    return x


def with_the_model(network, x):
    simulation = wmm.Simulation(network, x, S)
    simulation.run()
    return simulation.opinions


def row(name, settle, **parameters):
    found = []
    for seed, preset in enumerate(list(PRESETS) * RUNS_FOR_EACH_PRESET):
        network = wmm.generate(name, seed=seed, **parameters)
        final = settle(network, wmm.BetaMixture.preset(preset).sample(network.size, seed))
        sizes = np.asarray(wmm.cluster_sizes(network, final, 14), float)
        found.append((len(sizes), sizes.var(), ((sizes - sizes.mean()) ** 4).mean()))
    spans = [
        f"{low:,.1f}–{high:,.1f}".replace(".0", "") for low, high in np.quantile(found, [0, 1], axis=0).T
    ]
    return (
        " ".join([name, *(f"{key} = {value}" for key, value in parameters.items())]),
        settle.__name__,
        *spans,
    )


def main():
    missed = [k for k in range(2, 21, 2) if len(set(middle_places(k))) == 1]
    print("Even degrees up to 20 at which the running sum sees no tie:", *missed, "\n")
    rows = [
        row(name, settle)
        for name in ("ws", "lattice", "ba")
        for settle in (with_the_model, with_running_sums)
    ]
    rows.append(row("ws", with_the_model, b=12))
    print_table(("Network", "Median", "Clusters", "Size variance", "Fourth moment"), rows)


if __name__ == "__main__":
    main()
