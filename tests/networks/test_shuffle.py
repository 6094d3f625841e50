"""Rewiring draws what NumPy's own permutation would, so that a seed keeps its run."""

import numpy as np
import pytest

import wmm_dash as wmm
from wmm_dash.networks.generators.shuffle import shuffled


@pytest.mark.parametrize("source", [np.random.PCG64, np.random.MT19937])
def test_permutations_and_the_draws_after_them_are_those_of_numpy(source):
    for size in (*range(70), 255, 256, 257, 50_000, 2**17 + 1):
        ours, theirs = (np.random.Generator(source(size)) for _ in range(2))
        for _ in range(2):
            np.testing.assert_array_equal(shuffled(ours, size), theirs.permutation(size))
        np.testing.assert_array_equal(ours.integers(99, size=5), theirs.integers(99, size=5))


def test_rewiring_pairs_the_first_half_of_a_permutation_of_the_stubs_with_the_second():
    network = wmm.generate("configuration", annealed=True, seed=1)
    owner = np.repeat(np.arange(network.size), network.out_degrees)
    pairs = np.random.default_rng(7).permutation(network.links).reshape(2, -1)
    np.testing.assert_array_equal(network.rewire(np.random.default_rng(7))[pairs], owner[pairs[::-1]])
