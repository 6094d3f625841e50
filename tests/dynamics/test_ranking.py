"""The order of opinions that the rank engine keeps, against a plain sort."""

import numpy as np
import pytest

from wmm_dash.dynamics._engines.rank_kernel import LOWEST
from wmm_dash.dynamics._engines.ranking import Ranking

SHAPE = (3, 5000)
OPINIONS = {
    "spread": lambda random: random.random(SHAPE),
    "few values": lambda random: random.integers(0, 4, SHAPE) / 3,
    "apart in the last bits": lambda random: (
        random.choice([0.25, 0.3, 0.7], SHAPE) + random.integers(-9000, 9000, SHAPE) * 2.0**-54
    ),
    "subnormal": lambda random: random.integers(0, 20_000, SHAPE) * 5e-324,
}


def assert_ranked(ranking, x):
    np.testing.assert_array_equal(np.take_along_axis(x, ranking.order, axis=1), np.sort(x))
    np.testing.assert_array_equal(ranking.ranks[:, :-1], np.argsort(ranking.order) + LOWEST)


@pytest.mark.parametrize("moving", [0, 1, 2048, 4999, 5000])
@pytest.mark.parametrize("kind", OPINIONS)
def test_ranks_follow_small_and_large_changes_and_say_when_there_are_none(kind, moving):
    random = np.random.default_rng(1)
    x = OPINIONS[kind](random)
    ranking = Ranking(x, moving, len(x))
    assert ranking.update()
    assert_ranked(ranking, x)
    for shares in ([0.0005, 0, 0], [0, 1, 0.001], [1, 0.01, 1]):
        changed = random.random(SHAPE) < np.array(shares)[:, None]
        x[:, :moving] = np.where(changed, OPINIONS[kind](random), x)[:, :moving]
        before = ranking.ranks.copy()
        assert ranking.update() == (ranking.ranks != before).any()
        assert_ranked(ranking, x)
        assert not ranking.update()
