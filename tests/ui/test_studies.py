import re
import zipfile

import pytest
from playwright.sync_api import expect

#: A study runs at the lowest priority, so it waits for the tests that run beside this one.
PATIENCE = 240_000


@pytest.mark.slow
def test_a_sweep_fills_in_cancels_resumes_downloads_and_opens_a_cell(visit):
    viewer = visit("/?page=studies", wait=False)
    viewer.choose("Study", "Your own sweep")
    viewer.choose("Network", "Watts–Strogatz")
    viewer.type("Values 1", "0.1, <b>")
    viewer.press("Run")
    expect(viewer.message).to_contain_text('s must be a number above 0 and below 1, not "<b>"')

    viewer.type("Values 1", "0.03, 0.04, 0.05")
    viewer.choose("Setting 2", "Rewiring p")
    viewer.type("Values 2", "0, 0.1, 0.2, 0.3, 0.4, 0.5")
    viewer.press("Run")
    expect(viewer.status).to_contain_text(re.compile(r"[1-9] of 18 cells"), timeout=PATIENCE)
    viewer.press("Cancel")
    expect(viewer.status).to_contain_text(re.compile(r"Stopped at [1-9]\d? of 18"))
    viewer.press("Run")
    expect(viewer.page.locator(".results img").first).to_be_visible(timeout=PATIENCE)
    expect(viewer.status).to_have_text("Finished: 18 of 18 cells.", timeout=PATIENCE)

    # The middle of the map's top right cell, from the margins that the picture is drawn with.
    picture = viewer.page.locator(".readable").last
    size = picture.bounding_box()
    corner = {"x": 0.69 * size["width"], "y": 0.15 * size["height"]}
    picture.hover(position=corner)
    spread = viewer.page.get_by_role("row").last.get_by_role("cell").nth(8).inner_text().split()[0]
    expect(viewer.page.get_by_role("tooltip")).to_contain_text("ws, s = 0.05, p = 0.5")
    shown = re.search(r"\(s.d.\): (\S+)", viewer.page.get_by_role("tooltip").inner_text())[1]
    assert float(shown) == pytest.approx(float(spread), rel=0.01)
    with viewer.page.expect_popup() as opened:
        picture.click(position=corner)
    assert {"s=0.05", "p=0.5"} <= set(re.split("[?&]", opened.value.url))
    opened.value.close()

    with viewer.page.expect_download() as download:
        viewer.press("Download data and figures")
    assert {"results.nc", "results.csv", "spread.pdf", "report.html"} <= set(
        zipfile.ZipFile(download.value.path()).namelist()
    )
    live = visit("/" + viewer.page.get_by_role("link", name="Open").last.get_attribute("href"))
    expect(live.field("Rewiring p")).to_have_value("0.5")
    live.expect_link("s=0.05")


@pytest.mark.slow
def test_a_study_runs_on_an_upload_and_its_cells_open_with_that_file(visit, tmp_path):
    (path := tmp_path / "<i>club.csv").write_text("source,target\nann,bo\nbo,cy\ncy,ann\ndi,ed\n")
    viewer = visit("/?page=studies", wait=False, has_touch=True)
    viewer.choose("Study", "Your own sweep")
    viewer.upload_table(path)
    expect(viewer.field("Network")).to_have_value("<i>club.csv")
    viewer.choose("Keep", "Largest component")
    viewer.press("Run")
    expect(viewer.status).to_have_text("Finished: 3 of 3 cells.", timeout=PATIENCE)
    expect(viewer.page.get_by_role("cell", name="<i>club.csv")).to_have_count(3)
    viewer.page.locator(".readable").first.tap()
    expect(viewer.page.get_by_role("tooltip")).to_contain_text("<i>club.csv, s = 0.5")
    with viewer.page.expect_popup() as opened:
        viewer.page.get_by_role("tooltip").tap()
    expect(opened.value.locator(".wmm-summary")).to_contain_text("3 nodes, 3 edges")
    expect(opened.value.locator(".wmm-message")).to_be_hidden()
