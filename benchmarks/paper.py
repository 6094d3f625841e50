"""`wmm-dash study paper`, beside its simulation steps in vectorised NumPy: python -m benchmarks.paper [OUT]

The NumPy steps would take most of an hour. So they are counted from the study's results, and each
network's count is multiplied by the measured time of a NumPy step on it.
"""

import os
import subprocess
import sys
import tempfile
import time
from pathlib import Path

import numpy as np

from wmm_dash.studies.paper import paper_studies
from wmm_dash.studies.scheduling import open_folders

from .peers import numpy_step
from .report import print_table
from .timing import S, repeated, seconds, start


def numpy_seconds(scenario):
    network = scenario.load_network()
    x = start(network)
    return np.median(seconds(lambda: repeated(lambda: numpy_step(network, x, S), 1), rounds=3))


def main(out):
    began = time.perf_counter()
    subprocess.run([sys.executable, "-m", "wmm_dash", "study", "paper", "--out", out], check=True)
    ours = time.perf_counter() - began
    steps = theirs = 0
    each = {}
    for folder in open_folders(paper_studies("paper", [], {}), Path(out)):
        for index, scenario in folder.study.cells():
            # Writing out the complete graph's links would flatter the comparison, so its steps count as free.
            if (cell := folder.cells.get(index)) and scenario.network != "complete":
                count = cell["steps"].sum() if "steps" in cell else folder.study.steps * scenario.replicas
                key = scenario.network_key
                each[key] = each.get(key) or numpy_seconds(scenario)
                steps, theirs = steps + count, theirs + count * each[key]
    shared = theirs / os.cpu_count()
    rows = [
        ("wmm-dash study paper, with theory, figures and report", f"{ours:,.0f} s", "", "< 300 s"),
        (
            f"Its {steps:,.0f} simulation steps in NumPy, one core",
            f"{theirs:,.0f} s",
            f"{theirs / ours:.1f}×",
            "≥ 8×",
        ),
        ("The same, shared perfectly between the cores", f"{shared:,.0f} s", f"{shared / ours:.1f}×", ""),
    ]
    print_table(("Work", "Time", "Ratio", "Target"), rows)


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as scratch:
        main(sys.argv[1] if sys.argv[1:] else scratch)
