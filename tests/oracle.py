"""The model written the slow, obvious way, in exact rational arithmetic."""

from fractions import Fraction

import numpy as np


def median(own, heard, rule="median"):
    """`heard` holds an (opinion, weight) pair for each neighbour."""
    if not heard:
        return own
    heard = [(opinion, Fraction(weight)) for opinion, weight in heard]
    half = sum(weight for _, weight in heard) / 2 * (1 - Fraction(1, 10**12))
    opinions = sorted({opinion for opinion, _ in heard})
    low = next(z for z in opinions if sum(w for y, w in heard if y <= z) >= half)
    high = next(z for z in reversed(opinions) if sum(w for y, w in heard if y >= z) >= half)
    if rule == "median-interval":
        return min(max(own, low), high)
    return low if abs(Fraction(own) - Fraction(low)) <= abs(Fraction(own) - Fraction(high)) else high


def step(weights, x, s, rule="median"):
    """One step of one replica on a dense weight matrix."""
    medians = [
        median(own, [(x[j], float(row[j])) for j in np.flatnonzero(row)], rule)
        for own, row in zip(x, weights, strict=True)
    ]
    return x + s * (np.array(medians) - x)


def mean_step(weights, x, s):
    totals = weights.sum(axis=1)
    return np.where(totals > 0, x + s * (weights @ x / np.where(totals > 0, totals, 1) - x), x)


def bounded_confidence_step(weights, x, bound):
    new = x.copy()
    for node, row in enumerate(weights.astype(float)):
        if row.any():
            row[node] = row[node] or row[row > 0].mean()
            new[node] = np.average(x, weights=row * (np.abs(x - x[node]) <= bound))
    return new


def asynchronous_step(weights, x, turns):
    x = x.copy()
    for node in turns:
        x[node] = median(x[node], [(x[j], float(weights[node, j])) for j in np.flatnonzero(weights[node])])
    return x
