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
