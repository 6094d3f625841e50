"""Runs that only swap their last bits, and counts that hang on digits that are still moving."""

import copy
import json

import numpy as np
import pytest

import wmm_dash as wmm
from wmm_dash.cli import main


@pytest.mark.parametrize(("network", "s", "most"), [("lattice", 0.9, 200), ("cycle", 0.97, 600)])
def test_a_run_that_swaps_last_bits_converges_at_one_step_however_it_is_played(network, s, most):
    scenario = wmm.Scenario(network=network, s=s, replicas=2)
    whole = scenario.run(network := scenario.load_network())
    assert scenario.has_converged(whole)
    assert whole.cycling
    assert whole.t < most
    assert scenario.stop_below <= whole.largest_move < 1e-14

    stepped = scenario.simulation(network)
    while not scenario.has_converged(stepped):
        scenario.step(stepped := copy.copy(stepped))
    assert (stepped.t, stepped.opinions.tobytes()) == (whole.t, whole.opinions.tobytes())
    stepped.step(1200)
    assert np.array_equal(stepped.opinions, whole.opinions)


@pytest.mark.parametrize("s", [0.02, 0.7, 0.8])
def test_a_run_that_meets_its_tolerance_ends_at_the_first_step_that_does(s):
    scenario = wmm.Scenario(network="ws", nodes=400, s=s, replicas=2)
    stepped = scenario.simulation(network := scenario.load_network())
    while not stepped.largest_move < 4.44e-16:
        stepped.step()
    assert scenario.run(network).t == stepped.t


def test_a_later_s_is_waited_for_and_breaks_the_cycle():
    scenario = wmm.Scenario(network="lattice", s=0.9, s_changes="300:0.5", replicas=1)
    simulation = scenario.run(scenario.load_network())
    assert 300 < simulation.t < 310
    assert not simulation.cycling


@pytest.mark.parametrize(
    ("flags", "notes"),
    [
        (
            "--rule mean",
            ["Unfinished: the run stopped at step 10,000", "The count of 200 clusters hangs on digits"],
        ),
        ("--rule mean --max-steps 100000", ["The count of"]),
        ("--rule mean --max-steps 100000 --decimals 8", []),
        ("--s 0.9", []),
        ("--s 0.05", []),
    ],
)
def test_the_notes_flag_what_has_not_settled(capsys, flags, notes):
    main(f"run --network ws --nodes 200 --p 0 --json {flags}".split())
    found = json.loads(capsys.readouterr().out)["notes"]
    assert [note[: len(start)] for note, start in zip(found, notes, strict=True)] == notes
