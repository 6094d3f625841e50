"""What one viewer costs the server's event loop, and how soon Pause takes effect.

Run from the repository's root: python -m benchmarks.page [--data-dir FOLDER]
"""

import argparse
import time

import psutil

from tests.harness import chromium, serving
from tests.ui.viewer import Viewer

from .report import facebook_path, print_table

#: Counts the steps drawn, and notes the count at the moment of each click.
COUNT_FRAMES = """() => {
  window.frames_drawn = 0;
  const step = () => document.querySelector(".wmm-step").textContent;
  let shown;
  (function look() {
    if (step() !== shown) frames_drawn++;
    shown = step();
    requestAnimationFrame(look);
  })();
  const note = () => (window.frames_at_click = frames_drawn + (shown !== step()));
  document.addEventListener("pointerup", note, true);
}"""

#: With so small an s and tolerance, a run outlasts the measurement.
ENDLESS = "s=0.02&tolerance=1e-300"


def open_playing(browser, server, query):
    viewer = Viewer(browser, server.url)
    viewer.page.goto(f"/?{query}&{ENDLESS}&play=1")
    viewer.wait_for_a_frame()
    viewer.page.evaluate(COUNT_FRAMES)
    viewer.page.wait_for_function("frames_drawn > 5")
    return viewer.page


def event_loop_seconds(server):
    main = next(t for t in psutil.Process(server.process.pid).threads() if t.id == server.process.pid)
    return main.user_time + main.system_time


def event_loop_share(page, server, seconds=10):
    """The share of a core that the event loop takes, and the frames drawn each second."""

    def sample():
        return event_loop_seconds(server), page.evaluate("frames_drawn"), time.perf_counter()

    before = sample()
    page.wait_for_timeout(1000 * seconds)
    cpu, frames, wall = (after - start for after, start in zip(sample(), before, strict=True))
    return cpu / wall, frames / wall


def frames_after_pause(page, trials=10):
    """The most frames drawn after any one click on Pause."""
    worst = 0
    for trial in range(trials):
        page.get_by_role("button", name="Play").click()
        page.wait_for_timeout(500 + 13 * trial)
        page.get_by_role("button", name="Pause").click()
        page.wait_for_timeout(700)
        worst = max(worst, page.evaluate("frames_drawn - frames_at_click"))
    return worst


def frame_bytes(page):
    """The size of the message for one step."""
    sizes, devtools = [0], page.context.new_cdp_session(page)
    devtools.on(
        "Network.webSocketFrameReceived", lambda got: sizes.append(len(got["response"]["payloadData"]))
    )
    devtools.send("Network.enable")
    page.get_by_role("button", name="Step").click()
    while max(sizes) < 1000:
        page.wait_for_timeout(50)
    devtools.detach()
    return max(sizes)


def share_drawn(page, seconds=10):
    """The share of the steps taken, one frame each, that the browser drew."""
    page.wait_for_function("document.querySelector('.wmm-drawing').textContent.includes('edges')")
    page.wait_for_timeout(1000)
    sample = "[frames_drawn, +document.querySelector('.wmm-step').textContent]"
    before = page.evaluate(sample)
    page.wait_for_timeout(1000 * seconds)
    drawn, taken = (after - start for after, start in zip(page.evaluate(sample), before, strict=True))
    return f"{drawn / taken:.0%} of {taken / seconds:.1f} a second"


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--data-dir")
    georgetown = facebook_path(folder=parser.parse_args().data_dir)
    paused = {"ba": "network=ba", "ba, a million nodes": "network=ba&nodes=1000000"}
    if georgetown:
        paused["Georgetown, 25 replicas"] = f"network={georgetown.name}&component=weak&replicas=25"
    with serving(*(["--data-dir", georgetown.parent] if georgetown else [])) as server, chromium() as browser:
        page = open_playing(browser, server, "network=ba&pace=20")
        share, rate = event_loop_share(page, server)
        page.context.close()
        rows = [
            (f"Event loop, one viewer drawing {rate:.1f} frames a second", f"{share:.1%} of a core", "< 20%")
        ]
        for name, query in paused.items():
            page = open_playing(browser, server, f"{query}&pace=20")
            rows.append((f"Frames after Pause, worst of 10: {name}", frames_after_pause(page), "≤ 2"))
            rows.append((f"Size of a frame: {name}", f"{frame_bytes(page):,.0f} bytes", "does not grow"))
            page.context.close()
        for name in paused.keys() - {"ba, a million nodes"}:
            page = open_playing(browser, server, f"{paused[name]}&pace=10&tab=network")
            rows.append(
                (f"Frames drawn in the network view: {name}", share_drawn(page), "≥ 80%" * (name == "ba"))
            )
            page.context.close()
    print_table(("Page", "Measured", "Target"), rows)


if __name__ == "__main__":
    main()
