from urllib.parse import parse_qsl

import numpy as np
import pytest

import wmm_dash as wmm

#: Users keep links, so this one must mean the same in every release.
LINK_V1 = (
    "network=ws&nodes=40&b=4&p=0.25&component=weak&initial=2:5:1,0.5:0.5:3&s=0.4&s_changes=2:0.9&seed=9"
    "&replicas=2&rule=median-interval&tolerance=1e-09&max_steps=6&decimals=3&bins=20&v=1"
)


def test_a_version_1_link_round_trips_and_gives_the_same_run():
    scenario, problems = wmm.Scenario.from_query(dict(parse_qsl(LINK_V1)))
    assert (problems, scenario.to_query()) == ([], LINK_V1)
    opinions = scenario.run(scenario.load_network()).opinions
    assert opinions.sum(axis=1) == pytest.approx([18.23015174005348, 16.02044544395295], rel=1e-12)


def test_a_link_from_a_later_release_says_so():
    assert wmm.Scenario.from_query({"v": "2"})[1] == [
        'this link has format version "2"; this release reads 1'
    ]


def test_a_scenario_is_the_script_with_the_same_seed():
    scenario = wmm.Scenario(
        network="ws", nodes=100, initial="bimodal", s=0.3, s_changes="2:0.8", seed=4, max_steps=5
    )
    start = wmm.BetaMixture.preset("bimodal").sample(100, seed=4)
    script = wmm.Simulation(wmm.generate("ws", nodes=100, seed=4), start, s=0.3)
    script.step(2)
    script.s = 0.8
    script.step(3)
    np.testing.assert_array_equal(scenario.run(scenario.load_network()).opinions[0], script.opinions)


def test_another_network_starts_from_its_own_options():
    assert wmm.Scenario(k=3, s=0.2).replace(network="ws") == wmm.Scenario(network="ws", s=0.2)


def test_setting_s_forgets_later_changes_and_no_change_leaves_no_mark():
    scenario = wmm.Scenario(s=0.5, s_changes="2:0.1,6:0.9")
    assert [scenario.s_at(t) for t in (1, 2, 6)] == [0.5, 0.1, 0.9]
    assert scenario.with_s_from(4, 0.3).s_changes == ((2, 0.1), (4, 0.3))
    assert scenario.with_s_from(2, 0.5).s_changes == ()


@pytest.mark.parametrize(
    ("settings", "message"),
    [
        ({"network": "cycle", "p": 0.1}, '"p" is not a setting for the network "cycle"; it takes nodes'),
        ({"s_changes": "3"}, "s_changes must be step:s pairs"),
        ({"seed": "1e99"}, "seed must be"),
        ({"replicas": 0}, "replicas must be"),
        ({"initial": "1:0:1"}, "initial: component 1"),
    ],
)
def test_a_bad_setting_is_named(settings, message):
    with pytest.raises(wmm.InputError, match=message):
        wmm.Scenario(**settings)


@pytest.mark.parametrize(("until", "steps"), [(0, 0), (2, 2), (9, 5), (None, 5)])
def test_a_run_stops_at_the_step_asked_for_or_at_its_limit(until, steps):
    scenario = wmm.Scenario(network="cycle", nodes=50, max_steps=5)
    assert scenario.run(scenario.load_network(), until=until).t == steps
