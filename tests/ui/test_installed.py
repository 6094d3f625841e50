import subprocess
import sys

import pytest
from playwright.sync_api import expect

from tests.harness import ROOT, serving


def plays(viewer):
    viewer.press("Step")
    expect(viewer.step).to_have_text("1")
    expect(viewer.page.locator(".plots").first).to_have_css("display", "grid")


@pytest.mark.slow
def test_a_built_wheel_serves_the_page_from_another_folder(visit, tmp_path):
    def python(*arguments):
        subprocess.run([sys.executable, "-m", *map(str, arguments)], check=True, capture_output=True)

    python("build", "--no-isolation", "--outdir", tmp_path, ROOT)
    python(
        "pip", "install", "--no-deps", "--no-index", "--target", tmp_path / "site", *tmp_path.glob("*.whl")
    )
    assert (tmp_path / "site" / "wmm_dash" / "assets" / "templates" / "page.html").is_file()
    env = {"PYTHONPATH": str(tmp_path / "site")}
    with serving("--no-browser", command=[tmp_path / "site" / "bin" / "wmm-dash"], env=env) as server:
        plays(visit("/?network=cycle", on=server))


@pytest.mark.slow
def test_panel_serve_shows_the_same_page(visit):
    with serving(
        ROOT / "app.py", "--address", "127.0.0.1", command=[sys.executable, "-m", "panel", "serve"]
    ) as server:
        plays(visit("/app?network=cycle", on=server))
