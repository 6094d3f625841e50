"""Takes the README's picture: python -m benchmarks.screenshot"""

from playwright.sync_api import expect

from tests.harness import ROOT, chromium, serving
from tests.ui.viewer import Viewer

with serving() as server, chromium() as browser:
    viewer = Viewer(browser, server.url)
    viewer.page.goto("/?network=ba&initial=trimodal&s=0.15")
    viewer.wait_for_a_frame()
    viewer.press(*["Step"] * 8)
    expect(viewer.step).to_have_text("8", timeout=60_000)
    viewer.page.get_by_role("heading", name="wmm-dash").click()
    viewer.page.screenshot(path=ROOT / "docs" / "screenshot.png")
