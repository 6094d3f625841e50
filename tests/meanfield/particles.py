"""The pair closure as particles: a large random network, rewired at each step among like nodes."""

import numpy as np


class Particles:
    """Links `i` and `i ^ 1` are the two ends of one edge, and `owner` has the node at each end."""

    def __init__(self, shares, initial, ends=600_000, nearer=True):
        self.random, self.nearer = np.random.default_rng(1), nearer
        size = ends / sum(k * q for k, q in shares.items())
        self.degrees = np.repeat(list(shares), [2 * round(q * size / 2) for q in shares.values()])
        self.x = initial.sample(len(self.degrees), seed=1)
        self.owner = self.random.permutation(np.repeat(np.arange(len(self.x)), self.degrees))

    def step(self, s):
        quantile = self.x.argsort().argsort() * 200 // len(self.x)
        kind = (200 * self.degrees + quantile)[self.owner]
        self.owner[kind.argsort()] = self.owner[(kind + self.random.random(len(kind))).argsort()]
        by_node = self.owner.argsort()
        heard, z = self.x[self.owner[by_node ^ 1]], self.x.copy()
        for k in np.unique(self.degrees):
            own = self.x[self.degrees == k]
            rows = np.sort(heard[self.degrees[self.owner[by_node]] == k].reshape(-1, k))
            low, high = rows[:, (k - 1) // 2], rows[:, k // 2]
            nearest = np.where(abs(high - own) < abs(low - own), high, low)
            z[self.degrees == k] = nearest if self.nearer else own.clip(low, high)
        self.x = self.x + s * (z - self.x)

    @property
    def correlation(self):
        return np.corrcoef(self.x[self.owner[::2]], self.x[self.owner[1::2]])[0, 1]
