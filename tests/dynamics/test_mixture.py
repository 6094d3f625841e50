import numpy as np
import pytest
from scipy import stats

import wmm_dash as wmm
from wmm_dash.dynamics.mixture import PRESETS


@pytest.mark.parametrize("text", [*PRESETS, "0.5:0.3:2,40:9.25:1"])
def test_samples_follow_the_distribution_function_and_text_round_trips(text):
    mixture = wmm.BetaMixture.parse(text)
    assert str(mixture) == text
    assert stats.kstest(mixture.sample(20_000, seed=1), mixture.cdf).pvalue > 0.01


def test_weights_are_relative():
    expected = 0.75 * stats.beta(2, 7).cdf(0.3) + 0.25 * 0.3
    assert wmm.BetaMixture([(2, 7, 3), (1, 1, 1)]).cdf(0.3) == pytest.approx(expected)


def test_more_replicas_leave_the_earlier_ones_unchanged():
    mixture = wmm.BetaMixture.preset("trimodal")
    three = mixture.sample(50, 7, replicas=3)
    np.testing.assert_array_equal(three[0], mixture.sample(50, 7))
    np.testing.assert_array_equal(three[:2], mixture.sample(50, 7, replicas=2))
    assert (three[0] != three[1]).all()


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("flat", 'no preset "flat"'),
        ("1:1:1,2:-1:1", 'component 2 of the mixture: β must be .* not "-1"'),
        ("1:1", "three numbers"),
        ("1:1:0", "weight above 0"),
        (",".join(["1:1:1"] * 13), "1 to 12 components"),
    ],
)
def test_a_bad_mixture_is_named(text, message):
    with pytest.raises(wmm.InputError, match=message):
        wmm.BetaMixture.parse(text)
