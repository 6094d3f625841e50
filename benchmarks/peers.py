"""Three other ways to take the same step on an unweighted network, as people would first write it."""

import mesa
import numpy as np
from numba import njit


def numpy_step(network, x, s):
    """Vectorised: one sort of (row, rank) keys."""
    indptr, indices = network.csr()
    degrees, order = network.out_degrees, np.argsort(x)
    rank = np.empty(len(x), np.int64)
    rank[order] = np.arange(len(x))
    keys = np.sort(np.repeat(np.arange(len(x)) * len(x), degrees) + rank[indices])
    low, high = (
        x[order[keys[indptr[:-1] + middle] % len(x)]] for middle in ((degrees - 1) // 2, degrees // 2)
    )
    return x + s * (np.where(2 * x - high <= low, low, high) - x)


def numba_step(network, x, s):
    """Compiled: sort each neighbourhood."""
    return _sort_each(*network.csr(), x, s)


@njit(cache=True)
def _sort_each(indptr, indices, x, s):
    new = np.empty_like(x)
    for node in range(len(x)):
        heard = np.sort(x[indices[indptr[node] : indptr[node + 1]]])
        low, high = heard[(len(heard) - 1) // 2], heard[len(heard) // 2]
        new[node] = x[node] + s * ((low if 2 * x[node] - high <= low else high) - x[node])
    return new


class Person(mesa.Agent):
    def __init__(self, model, opinion):
        super().__init__(model)
        self.opinion, self.neighbours = opinion, []

    def listen(self):
        heard = sorted(neighbour.opinion for neighbour in self.neighbours)
        low, high = heard[(len(heard) - 1) // 2], heard[len(heard) // 2]
        self.median = low if 2 * self.opinion - high <= low else high

    def move(self):
        self.opinion += self.model.s * (self.median - self.opinion)


class MesaModel(mesa.Model):
    """An agent for each node."""

    def __init__(self, network, x, s):
        super().__init__()
        self.s = s
        people = [Person(self, opinion) for opinion in x.tolist()]
        indptr, indices = network.csr()
        for person, row in zip(people, np.split(indices, indptr[1:-1]), strict=True):
            person.neighbours = [people[other] for other in row.tolist()]

    def step(self):
        self.agents.do("listen")
        self.agents.do("move")

    @property
    def opinions(self):
        return np.array(self.agents.get("opinion"))
