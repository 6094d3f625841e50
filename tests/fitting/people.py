"""Tables of people who follow a known rule, made with `Simulation`."""

import numpy as np
import pandas as pd

import wmm_dash as wmm


def rounds_of(table):
    return [name for name in table if name.startswith("round_")]


def planted(rule="median", s=0.5, *, groups=12, network=None, rounds=4, noise=0.0, seed=0, **options):
    """A wide table on a scale of 0 to 100. Each answer is a step from the last ones, plus noise."""
    random, network = np.random.default_rng(seed), network or wmm.generate("complete", nodes=8)
    prejudice = options.pop("prejudice", 0)
    answers = [0.2 + 0.6 * random.beta(1, 2, (groups, network.size))]
    for _ in range(rounds - 1):
        simulation = wmm.Simulation(network, answers[-1], s, rule, **options)
        simulation.step()
        moved = prejudice * answers[0] + (1 - prejudice) * simulation.opinions
        answers.append(np.clip(moved + random.laplace(0, noise, moved.shape), 0, 1))
    return pd.DataFrame(
        {"group": np.repeat(np.arange(groups), network.size), "person": np.tile(network.labels, groups)}
        | {f"round_{number}": 100 * x.ravel() for number, x in enumerate(answers, 1)}
    )


def fitted(table, **options):
    return wmm.fit(table, rounds_of(table), **{"group": "group", "person": "person"} | options)
