import networkx as nx
import numpy as np
import pytest
from hypothesis import example, given
from hypothesis import strategies as st

from wmm_dash.common.errors import InputError
from wmm_dash.dynamics.mixture import BetaMixture
from wmm_dash.meanfield.closures import CLOSURES
from wmm_dash.meanfield.solver import MeanField
from wmm_dash.networks.network import Network

UNIFORM = BetaMixture.preset("uniform")
SKEWED = BetaMixture.preset("skewed")
POINTS = np.linspace(0, 1, 65)

shapes = st.floats(-3, 6).map(lambda exponent: 10**exponent)
mixtures = st.lists(st.tuples(shapes, shapes, st.floats(0.001, 1)), min_size=1, max_size=3).map(BetaMixture)
degrees = st.integers(0, 12) | st.integers(0, 10**9)
distributions = st.dictionaries(degrees, st.floats(1e-9, 1), min_size=1, max_size=5)
appraisals = st.floats(0, 1, exclude_min=True, exclude_max=True)


@pytest.mark.parametrize("closure", CLOSURES)
@given(distributions, mixtures, appraisals, st.sampled_from([16, 101, 1024]))
@example({2: 1, 10**6: 1}, BetaMixture([(0.001, 0.001, 1)]), 0.5, 1024)
@example({4: 1}, BetaMixture([(0.001, 10**6, 1)]), 1 - 2**-53, 1024)
@example({2: 5, 99_999: 1, 100_000: 1}, BetaMixture([(0.3, 0.8, 1)]), 0.7, 1024)
@example({4: 1}, UNIFORM, 5e-324, 1024)
def test_any_setting_keeps_a_probability_distribution_on_the_unit_interval(
    closure, shares, mixture, s, cells
):
    field = MeanField(shares, mixture, s, closure, cells=cells)
    for steps in (0, 1, 1, 8 if closure == "pair" else 30):
        field.step(steps)
        low, high = field.support
        assert 0 <= low < high <= 1
        masses = np.diff(field.cdf(np.union1d(POINTS, np.linspace(low, high, 65))))
        assert masses.min() >= -1e-15
        assert masses.sum() == pytest.approx(1, abs=1e-12)
        assert 0 <= field.mean <= 1
        assert 0 <= field.variance <= 0.25 + 1 / cells
        # The distribution function is normalised, so it could hide a leak from a class.
        (state,) = field._states
        rows = state.nodes if closure == "pair" and field._classes.degrees.size else state.densities.masses
        assert rows.sum(axis=1) == pytest.approx(1, abs=1e-12)
        assert rows.shape[1] <= 1.5 * cells + 4


def test_the_start_is_exactly_the_mixture():
    mixture = BetaMixture([(0.5, 0.5, 1)])
    field = MeanField({3: 1}, mixture, 0.5)
    assert field.t == 0
    assert np.array_equal(field.cdf(POINTS), mixture.cdf(POINTS))
    assert (field.mean, field.variance) == pytest.approx((0.5, 0.125), rel=1e-15)


@pytest.mark.parametrize("shape", [(0.5, 0.5), (0.3, 4), (10**6, 10**6), (2, 10**6)])
def test_singular_and_narrow_mixtures_are_resolved(shape):
    field = MeanField({1: 1}, BetaMixture([(*shape, 1)]), 0.5)
    variance = field.variance
    field.step()
    assert field.variance == pytest.approx(variance / 2, rel=2e-3, abs=0)


def test_a_network_stands_for_its_degree_distribution():
    star = MeanField(Network.from_networkx(nx.star_graph(4)), SKEWED, 0.6)
    shares = MeanField({4: 1, 1: 4}, SKEWED, 0.6)
    star.step(2)
    shares.step(2)
    assert np.array_equal(star.cdf(POINTS), shares.cdf(POINTS))


def test_isolated_nodes_stay_put_and_take_no_resolution_from_the_rest():
    mixed, moving = MeanField({0: 0.25, 5: 0.75}, SKEWED, 0.7), MeanField({5: 1}, SKEWED, 0.7)
    mixed.step(20)
    moving.step(20)
    assert mixed.support == moving.support
    points = np.union1d(POINTS, np.linspace(*moving.support, 65))
    assert mixed.cdf(points) == pytest.approx(0.25 * SKEWED.cdf(points) + 0.75 * moving.cdf(points))
    assert mixed.mean == pytest.approx(0.25 * 2 / 9 + 0.75 * moving.mean)
    assert mixed.variance == pytest.approx(0.25 * 14 / 810 + 0.25 * 0.75 * (2 / 9 - moving.mean) ** 2)


@pytest.mark.parametrize("closure", CLOSURES)
def test_the_degree_classes_add_up_to_the_total(closure):
    shares = {0: 0.2, 2: 0.5, 9: 0.3}
    field = MeanField(shares, SKEWED, 0.7, closure)
    field.step(2)
    assert field.node_degrees is None
    total = sum(q * field.shares(POINTS, k) for k, q in shares.items())
    # The pair closure smooths each density that is asked for.
    assert total == pytest.approx(field.shares(POINTS), rel=1e-3 if closure == "pair" else 1e-6)
    assert np.array_equal(field.cdf(POINTS, degree=0), SKEWED.cdf(POINTS))
    assert field.shares(POINTS, 9).max() > field.shares(POINTS, 2).max()


@pytest.mark.parametrize(
    ("degree", "cause"), [(0, "no class has degree 0"), (9, "the nearest is 5"), (2.5, "whole number")]
)
def test_a_degree_without_a_class_is_refused(degree, cause):
    with pytest.raises(InputError, match=cause):
        MeanField({3: 1, 9: 1}, UNIFORM, 0.5, lumping=5).shares(POINTS, degree)


def test_nothing_moves_without_links():
    field = MeanField({0: 1}, SKEWED, 0.7)
    field.step(5)
    assert field.t == 5
    assert np.array_equal(field.cdf(POINTS), SKEWED.cdf(POINTS))


@pytest.mark.parametrize("closure", CLOSURES)
def test_many_tiny_steps_do_not_blur_the_density(closure):
    s, steps = 1e-5, 500
    field = MeanField({3: 1, 40: 1}, UNIFORM, s, closure, cells=512)
    field.step(steps)
    # The exact closure holds degree 40 back a little, as z leans towards y.
    assert 1 - 12 * field.variance == pytest.approx(2 * s * steps, rel=0.06 if closure == "pair" else 0.03)


@pytest.mark.parametrize("closure", ["paper", "exact"])
def test_a_collapsed_density_is_a_point_that_takes_any_number_of_steps(closure):
    field = MeanField({2: 0.5, 7: 0.5}, SKEWED, 0.7, closure)
    field.step(30)
    mean = field.mean
    field.step(10**12)
    assert field.t == 10**12 + 30
    assert field.mean == pytest.approx(mean, abs=1e-5)
    assert field.variance < 1e-30
    assert field.cdf([field.mean - 1e-15, field.mean + 1e-15]).tolist() == [0, 1]


def test_a_new_s_applies_from_the_next_step():
    field = MeanField({1: 1}, UNIFORM, 0.5)
    field.step()
    field.s = 0.9
    assert field.variance == pytest.approx(0.5 / 12, rel=1e-4)
    field.step()
    assert field.variance == pytest.approx(0.82 * 0.5 / 12, rel=1e-4)


@pytest.mark.parametrize("steps", [0, 1])
def test_cdf_keeps_the_shape_of_its_points(steps):
    field = MeanField({3: 1}, UNIFORM, 0.5)
    field.step(steps)
    assert isinstance(field.cdf(0.5), float)
    assert field.cdf([[-np.inf, 0], [1, 7]]).tolist() == [[0, 0], [1, 1]]


@pytest.mark.parametrize(
    ("change", "cause"),
    [
        ({"s": 0}, "s must be"),
        ({"closure": "other"}, "closure must be one of paper, exact"),
        ({"cells": 3}, "cells must be"),
        ({"lumping": 0}, "lumping must be"),
        ({"initial": "uniform"}, "must be a BetaMixture"),
        ({"network": [3, 4]}, "must be a Network"),
    ],
)
def test_bad_arguments_are_refused(change, cause):
    with pytest.raises(InputError, match=cause):
        MeanField(**{"network": {3: 1}, "initial": UNIFORM, "s": 0.5} | change)


def test_bad_calls_are_refused_and_change_nothing():
    field = MeanField({3: 1}, UNIFORM, 0.5)
    with pytest.raises(InputError, match="s must be"):
        field.s = 1
    with pytest.raises(InputError, match="steps must be"):
        field.step(-1)
    for points in ("middle", [0.5, np.nan]):
        with pytest.raises(InputError, match="points must be numbers"):
            field.cdf(points)
    for edges in (0.5, [0.5], [1, 0]):
        with pytest.raises(InputError, match="edges must be"):
            field.shares(edges)
    assert (field.s, field.t) == (0.5, 0)


def test_a_grid_too_large_for_memory_is_refused(monkeypatch):
    monkeypatch.setenv("WMM_MAX_MEMORY_GIB", "0.01")
    with pytest.raises(InputError, match="mean field of 1,000 degrees"):
        MeanField(dict.fromkeys(range(1, 1001), 1), UNIFORM, 0.5)
