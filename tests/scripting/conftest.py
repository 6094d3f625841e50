import pytest
from playwright.sync_api import expect

from tests.harness import chromium
from tests.ui.viewer import Viewer

expect.set_options(timeout=120_000)


@pytest.fixture
def visit():
    """Opens a page. Any console error or request to another host fails the test."""
    viewers = []

    def visit(server, path):
        viewers.append(viewer := Viewer(browser, server.url, size=(1366, 1100)))
        viewer.page.goto(path)
        return viewer

    with chromium() as browser:
        yield visit
        assert [fault for viewer in viewers for fault in viewer.faults] == []
