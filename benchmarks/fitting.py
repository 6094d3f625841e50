"""Fitting: time and memory up to a million revisions, and how often the interval for s covers the truth.

Run: python -m benchmarks.fitting [--scale 0.01]
"""

import argparse
import tempfile
import time
from pathlib import Path

import numpy as np

import wmm_dash as wmm
from tests.fitting.people import fitted, planted

from .report import print_table
from .scaling import in_a_fresh_process, peak_mib

ROUNDS, S, NOISE = 3, 0.4, 0.02
#: For each design, the arguments of `planted` for this many rows, and the column that is held out.
DESIGNS = {
    "Groups of 10": lambda rows: {"groups": rows // 10, "network": wmm.generate("complete", nodes=10)},
    "One group of everyone": lambda rows: {"groups": 1, "network": wmm.generate("complete", nodes=rows)},
    "One ws network": lambda rows: {"groups": 1, "network": wmm.generate("ws", nodes=rows, seed=1)},
}


def write_table(path, design, revisions):
    table = planted(s=S, rounds=ROUNDS, noise=NOISE, **DESIGNS[design](revisions // (ROUNDS - 1)))
    table.round(3).to_csv(path, index=False)


def measure(path, design, revisions):
    """Processor time, from the file to the verdict, so that other work on the machine matters less."""
    network = DESIGNS[design](revisions // (ROUNDS - 1))["network"] if "network" in design else None
    wmm.fit("simulated")  # Loads the compiled kernels.
    before, began = peak_mib(), time.thread_time()
    rounds = [f"round_{number + 1}" for number in range(ROUNDS)]
    fit = wmm.fit(path, rounds, group="group", person="person", network=network)
    assert (fit.revisions, fit.winner) == (revisions, "median")
    return time.thread_time() - began, peak_mib() - before


def scaling(scale):
    rows = []
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "answers.csv")
        for design in DESIGNS:
            found = []
            for revisions in (20 * round(scale * size / 20) for size in (10**5, 10**6)):
                in_a_fresh_process(write_table, path, design, revisions)
                found.append(in_a_fresh_process(measure, path, design, revisions))
            cells = (f"{seconds:.1f} s, {mib:,.0f} MiB" for seconds, mib in found)
            rows.append((design, *cells, f"{found[1][0] / found[0][0]:.1f}×", "≤ 15×"))
    sizes = (f"{round(scale * size):,} revisions" for size in (10**5, 10**6))
    print_table(("Who saw whom", *sizes, "Time grows", "Target"), rows)


def coverage(sets):
    ring = wmm.generate("ws", nodes=30, b=4, seed=1)
    cases = {
        "12 groups of 8": ({"groups": 12}, {}),
        "5 groups of 8": ({"groups": 5}, {}),
        "30 people on a network": ({"groups": 1, "network": ring}, {"network": ring}),
    }
    rows = []
    for title, (people, design) in cases.items():
        for rule, other in (("median", "mean"), ("mean", "median")):
            fits = [
                fitted(planted(rule, S, rounds=ROUNDS, noise=NOISE, seed=seed, **people), **design)
                for seed in range(sets)
            ]
            s, low, high = np.array([fit.table.loc[rule, ["s", "s_low", "s_high"]] for fit in fits]).T
            shares = [
                (low <= S) & (high >= S),
                *([fit.winner == name for fit in fits] for name in (rule, other)),
            ]
            rows.append((title, rule, f"{s.mean():.3f}", *(f"{np.mean(share):.1%}" for share in shares)))
    print_table(("Design", "Planted", "Mean s", "Interval covers", "Right verdict", "Wrong verdict"), rows)


def main():
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("--scale", type=float, default=1, help="multiply the revisions and data sets by this")
    scale = parser.parse_args().scale
    scaling(scale)
    coverage(max(2, round(200 * scale)))


if __name__ == "__main__":
    main()
