import pytest
from playwright.sync_api import expect


def test_both_closures_the_distances_a_degree_class_and_the_correlation(visit):
    viewer = visit("/?network=lattice&s=0.5")
    viewer.choose("Theory", "Both closures")
    expect(viewer.page.get_by_text("The exact closure assumes")).to_be_visible()
    viewer.press("Step", "Step")
    expect(viewer.step).to_have_text("2")
    floor, paper, exact = (
        viewer.figure("error")["layers"][name][name] for name in ("floor", "paper", "exact")
    )
    assert exact[1] < 1.5 * floor[0] < 0.5 * paper[1]
    assert [len(viewer.figure("histogram")["layers"][name]["density"]) for name in ("paper", "exact")] == [
        64,
        64,
    ]

    viewer.press("Theory")
    expect(viewer.page.locator(".wmm-class")).to_have_text("Degree 4 (2,304 of the nodes)")
    viewer.type("Degree", 3)
    expect(viewer.page.locator(".wmm-class")).to_have_text("Degree 3 (192 of the nodes)")
    paper, exact = (viewer.figure("wasserstein")["layers"][name][name] for name in ("paper", "exact"))
    assert exact[1] < 0.2 * paper[1]
    start, _, later = viewer.figure("correlation")["layers"]["measured"]["correlation"]
    assert start == pytest.approx(0, abs=0.05)
    assert later > 0.4


def test_the_page_says_when_the_run_is_outside_the_theory(visit):
    caveats = visit("/?network=karate&rule=median-interval").page.locator(".wmm-caveats")
    expect(caveats).to_contain_text("ignores this network's weights")
    expect(caveats).to_contain_text("which this rule does not")
