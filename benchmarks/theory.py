"""Each theory against 250,000 pooled opinions: python -m benchmarks.theory [--all] [--times N] [NETWORK ...]

A case is a preset, a value of s and a step. The pair closure has finite size. "Noise" is the RMSE that a
perfect theory would have against these runs, from how much they differ. It exceeds the noise floor, which
takes all opinions to be independent, once the nodes of a run move together.
"""

import argparse
import itertools
from typing import NamedTuple

import numpy as np

import wmm_dash as wmm
from wmm_dash.dynamics.mixture import PRESETS
from wmm_dash.meanfield.distances import coarsened, fine_edges, noise_floor, rmse, wasserstein

from .report import facebook_path, print_table

OPINIONS, BINS = 250_000, 64
LOCAL = ("cycle", "prism", "lattice", "ws")
FACEBOOK = {"Caltech": "Caltech36.mat", "Bowdoin": "Bowdoin47.mat"}
MIXED = ("complete", "annealed")
NETWORKS = (*LOCAL, "er", "ba", "configuration", *FACEBOOK, *MIXED)
CORRECTIONS = {
    "t = 1, paper": (1, "paper", False),
    "t = 1, exact": (1, "exact", False),
    "t = 3, paper": (3, "paper", False),
    "t = 3, exact": (3, "exact", False),
    "t = 3, pair": (3, "pair", False),
    "t = 3, pair and finite": (3, "pair", True),
}


class Case(NamedTuple):
    name: str
    paper: float
    pair: float
    noise: float
    target: float


def load(name):
    if name in FACEBOOK:
        path = facebook_path(FACEBOOK[name])
        return path and wmm.read_network(path, largest_component=True)
    if name == "annealed":
        return wmm.generate("configuration", annealed=True, seed=1)
    return wmm.generate(name, seed=1)


def cases(name, network, times):
    """Pairs of a measure and a case. `times` multiplies the runs, and leaves the targets as they are."""
    replicas, floor, edges = round(OPINIONS / network.size), noise_floor(BINS, OPINIONS), fine_edges(BINS)
    steps = (1, 2, 3, 4, 5) if name in MIXED else (3, 5, 20) if name in LOCAL else (3, 5)
    for preset, s in itertools.product(PRESETS, (0.3, 0.7)):
        initial = wmm.BetaMixture.preset(preset)
        x = initial.sample(network.size, seed=1, replicas=replicas * times)
        simulation = wmm.Simulation(network, x, s, seed=1)
        fields = [wmm.MeanField(network, initial, s, key, finite=key == "pair") for key in ("paper", "pair")]
        for t in steps:
            for model in (simulation, *fields):
                model.step(t - model.t)
            runs = np.array([np.histogram(run, len(edges) - 1, (0, 1))[0] for run in simulation.opinions])
            runs, label = runs / network.size, f"{preset}, s = {s}, t = {t}"
            if t == 20:
                paper, pair = (wasserstein(runs.mean(axis=0), field.shares(edges)) for field in fields)
                yield "Wasserstein-1", Case(label, paper, pair, np.nan, paper / 2)
                continue
            runs = coarsened(runs, BINS)
            paper, pair = (rmse(runs.mean(axis=0), coarsened(field.shares(edges), BINS)) for field in fields)
            noise = BINS * np.sqrt(runs.var(axis=0, ddof=1).mean() / len(runs))
            target = 3 * floor if name in MIXED else max(paper / (3 if name in FACEBOOK else 4), 2 * floor)
            yield "RMSE", Case(label, paper, pair, noise, target)


def corrections(network):
    """The RMSE from a uniform start at s = 0.7, as the corrections are made one after another."""
    uniform, edges = wmm.BetaMixture.preset("uniform"), np.linspace(0, 1, BINS + 1)
    x = uniform.sample(network.size, seed=1, replicas=round(OPINIONS / network.size))
    for t, closure, finite in CORRECTIONS.values():
        simulation = wmm.Simulation(network, x, 0.7, seed=1)
        field = wmm.MeanField(network, uniform, 0.7, closure, finite=finite)
        simulation.step(t)
        field.step(t)
        yield f"{rmse(np.histogram(simulation.opinions, edges)[0] / x.size, field.shares(edges)):.3f}"


def summary(found):
    _, paper, pair, noise, target = map(np.array, zip(*found, strict=True))
    spans = (f"{np.median(v):.2g}, {v.max():.2g}" if v.max() > 0 else "" for v in (paper, pair, noise))
    return (*spans, f"{(pair <= target).sum()} of {len(found)}")


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("networks", nargs="*", default=NETWORKS, metavar="NETWORK", help=", ".join(NETWORKS))
    parser.add_argument("--all", action="store_true", help="list every case, and not only those that miss")
    parser.add_argument("--times", type=int, default=1, help="pool this many times as many runs")
    arguments = parser.parse_args()
    rows, listed, corrected = [], [], []
    for name in arguments.networks:
        if not (network := load(name)):
            continue
        measures = {}
        corrected.append((name, *corrections(network)))
        for measure, case in cases(name, network, arguments.times):
            measures.setdefault(measure, []).append(case)
            if arguments.all or case.pair > case.target:
                listed.append((name, case.name, *(f"{value:.3f}" if value > 0 else "" for value in case[1:])))
        rows += [(name, measure, *summary(found)) for measure, found in measures.items()]
    print_table(("Network", *CORRECTIONS), corrected)
    print_table(("Network", "Case", "Paper", "Pair", "Noise", "Target"), listed)
    print_table(("Network", "Measure", "Paper: median, worst", "Pair", "Noise", "Within target"), rows)


if __name__ == "__main__":
    main()
