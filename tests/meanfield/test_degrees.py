import numpy as np
import pytest

from wmm_dash.common.errors import InputError
from wmm_dash.meanfield.degrees import DegreeClasses
from wmm_dash.networks.network import Network


def test_neighbours_are_weighted_by_degree():
    classes = DegreeClasses.from_shares({6: 1, 0: 2, 2: 1, 9: 0})
    assert classes.degrees.tolist() == [2, 6]
    assert classes.shares.tolist() == [0.25, 0.25]
    assert classes.neighbour_shares.tolist() == [0.25, 0.75]
    assert classes.isolated == 0.5


def test_direction_and_weights_are_ignored_and_a_mutual_pair_counts_once():
    weights = np.zeros((4, 4))
    weights[0, 1], weights[1, 0], weights[2, 0] = 1, 5, 2
    classes = DegreeClasses.ignoring_direction(Network.from_scipy(weights))
    assert classes.degrees.tolist() == [1, 2]
    assert classes.shares.tolist() == [0.5, 0.25]
    assert classes.isolated == 0.25


def test_following_direction_weights_each_out_degree_by_the_links_that_point_at_it():
    weights = np.zeros((4, 4))
    weights[0, 1:] = weights[1, 3] = 1
    classes = DegreeClasses.following_direction(Network.from_scipy(weights))
    assert classes.degrees.tolist() == [1, 3]
    assert classes.neighbour_shares.tolist() == [0.25, 0]
    assert (classes.isolated, classes.isolated_neighbours) == (0.5, 0.75)


def test_a_lumped_class_keeps_its_share_of_the_nodes_and_of_the_links():
    classes = DegreeClasses.from_shares({2: 2, 6: 1, 10: 1}).lumped(5)
    assert classes.degrees.tolist() == [2, 5]
    assert classes.shares.tolist() == [0.5, 0.5]
    assert classes.neighbour_shares == pytest.approx([0.2, 0.8])


def test_the_edges_of_an_undirected_network_are_never_built(monkeypatch):
    network = Network.from_scipy(1 - np.eye(5))
    monkeypatch.delattr(Network, "csr")
    assert DegreeClasses.ignoring_direction(network).degrees.tolist() == [4]


@pytest.mark.parametrize(
    ("shares", "cause"),
    [
        ({}, "at least one degree"),
        ({3: 0}, "at least one degree"),
        ({-1: 1}, "a degree must be a whole number"),
        ({2.5: 1}, "a degree must be a whole number"),
        ({3: -1}, "share of a degree"),
        ({3: np.nan}, "share of a degree"),
    ],
)
def test_a_bad_degree_distribution_is_refused(shares, cause):
    with pytest.raises(InputError, match=cause):
        DegreeClasses.from_shares(shares)
