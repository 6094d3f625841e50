import tracemalloc

import numpy as np
import pytest

import wmm_dash as wmm
from wmm_dash.live import forecast, history
from wmm_dash.live.run import Run
from wmm_dash.networks.catalogue import Catalogue
from wmm_dash.results.frame import View
from wmm_dash.results.source import Source
from wmm_dash.scenario.interventions import zealots

BASE = wmm.Scenario(network="ws", nodes=200, replicas=2, s=0.2, cells=64)


def run_to(t, scenario):
    run = Run(scenario, Source.load(scenario, Catalogue()))
    run.seek(t)
    return run


def assert_same(run, other):
    np.testing.assert_array_equal(run.simulation.opinions, other.simulation.opinions)
    np.testing.assert_equal(dict(run.frame(View()).series), dict(other.frame(View()).series))


@pytest.mark.parametrize("budget", [0, 15_000, 10**8])
@pytest.mark.parametrize(
    "settings",
    [
        {"s_changes": "4:0.6", "zealots": 0.1, "zealot_step": 6},
        {"rule": "median-async", "edits": "3:pin:5:1,9:release:5,30:set:0:1", "media": 0.5, "media_step": 2},
        {"network": "configuration", "nodes": 200, "k2": 21, "annealed": True, "s_mixture": "skewed"},
    ],
    ids=["zealots", "async", "annealed"],
)
def test_rewinding_is_exact_with_many_few_or_no_checkpoints(monkeypatch, budget, settings):
    monkeypatch.setattr(history, "BUDGET", budget)
    run = run_to(22, scenario := BASE.replace(**settings))
    for t in (11, 0, 21, 6):
        run.seek(t)
        assert_same(run, run_to(t, scenario))
    np.testing.assert_array_equal(run.simulation.opinions, scenario.run(run.network, until=6).opinions)
    assert run.furthest == 22


@pytest.mark.parametrize(
    "changes",
    [
        {"zealots": 0.1, "zealot_step": 5},
        {"zealots": 0.2},
        {"s_changes": "2:0.9"},
        {"s_changes": "5:0.9"},
        {"edits": "5:set:0:1"},
    ],
    ids=str,
)
def test_an_amended_run_is_the_run_of_its_new_scenario(changes):
    run = run_to(9, BASE)
    run.seek(5)
    run.amend(amended := BASE.replace(**changes))
    assert (run.t, run.furthest) == (5, 5)
    run.seek(9)
    assert_same(run, run_to(9, amended))


def test_history_stays_within_its_memory_bound(monkeypatch):
    monkeypatch.setattr(history, "BUDGET", 2**21)
    monkeypatch.setattr(forecast, "_KEPT_STEPS", 5)
    run = run_to(1, BASE.replace(replicas=200, s=0.01))
    tracemalloc.start()
    run.seek(100)
    held = tracemalloc.get_traced_memory()[0]
    tracemalloc.stop()
    assert 2**19 < held < 3 * 2**20, "every step kept would be 32 MiB"


def test_a_converged_run_waits_for_a_later_intervention():
    scenario = BASE.replace(s=0.7, edits="300:set:0:1")
    run = run_to(10**4, scenario)
    assert run.ending == "converged"
    assert run.t == scenario.run(run.network).t > 300


@pytest.mark.parametrize(
    "settings", [{"zealots": 0.1, "zealot_placement": "best-connected"}, {"s_mixture": "bimodal"}], ids=str
)
def test_the_theory_follows_an_annealed_simulation_with_zealots_or_an_s_for_each_node(settings):
    annealed = {
        "network": "configuration",
        "k1": 4,
        "k2": 12,
        "share": 0.7,
        "annealed": True,
        "nodes": 40_000,
    }
    frame = run_to(3, wmm.Scenario(**annealed, **settings, s=0.5, closure="exact")).frame(View())
    assert frame.series["rmse_exact"].max() < 2 * frame.noise_floor


def test_best_connected_zealots_have_the_most_listeners():
    scenario = wmm.Scenario(zealots=0.01, zealot_placement="best-connected")
    network = scenario.load_network()
    assert sorted(network.in_degrees[zealots(scenario, network)]) == sorted(network.in_degrees)[-25:]


@pytest.mark.parametrize("closure", ["paper", "exact"])
@pytest.mark.parametrize("seed", range(3))
def test_the_theory_of_a_symmetric_start_ends_split_evenly_about_one_half(closure, seed):
    run = run_to(50, wmm.Scenario(closure=closure, seed=seed, replicas=1))
    assert run.frame(View()).densities.theory[closure][31:33] == pytest.approx([32, 32], rel=0.01)
