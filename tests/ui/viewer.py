"""One person at the page."""

import re
import time
from urllib.parse import urlsplit

from playwright.sync_api import expect

FIGURE = """(card) => {
  const {renderers, x_range, y_range, x_scale, y_scale} = wmm.plots.get(card).model;
  const sources = renderers.map(({data_source}) => data_source).filter(({name}) => name);
  return JSON.parse(JSON.stringify({
    layers: Object.fromEntries(sources.map(({name, data}) => [name, data])),
    x: [x_range.reset_start, x_range.reset_end], y: [y_range.reset_start, y_range.reset_end],
    x_scale: x_scale.type, y_scale: y_scale.type,
  }));
}"""


PLACE = """([card, x, y]) => {
  const view = wmm.plots.get(card), {left, top} = view.el.getBoundingClientRect();
  return [left + view.frame.x_scale.compute(x), top + view.frame.y_scale.compute(y)];
}"""


class Viewer:
    def __init__(self, browser, url, size=(1366, 768), **context):
        viewport = {"width": size[0], "height": size[1]}
        self.page = page = browser.new_context(base_url=url, viewport=viewport, **context).new_page()
        page.set_default_timeout(60_000)
        self.faults = faults = []
        hosts = ("", urlsplit(url).netloc)
        page.on("pageerror", lambda error: faults.append(error.stack))
        page.on("console", lambda message: message.type == "error" and faults.append(message.text))
        page.on(
            "request", lambda request: urlsplit(request.url).netloc in hosts or faults.append(request.url)
        )
        self.step, self.rmse, self.status, self.summary, self.notes, self.message = (
            page.locator(f".wmm-{name}") for name in ("step", "rmse", "status", "summary", "notes", "message")
        )
        self.dialog = page.locator("#table")
        self.counts, self.problem = (page.locator(f".wmm-table-{name}") for name in ("counts", "problem"))

    def wait_for_a_frame(self):
        expect(self.step).to_have_text(re.compile(r"^\d+$"))

    def press(self, *names):
        for name in names:
            self.page.get_by_role("button", name=name, exact=True).click()

    def field(self, label):
        return self.page.get_by_label(label, exact=True).filter(visible=True)

    def type(self, label, text):
        self.field(label).fill(str(text))
        self.field(label).press("Tab")

    def choose(self, label, option):
        self.field(label).select_option(label=option)

    def tick_theories(self, *names):
        self.page.locator(".theories summary").filter(visible=True).first.click()
        for name in names:
            self.field(name).click()
        self.page.keyboard.press("Escape")

    def wait_for_theories(self, step):
        expect(self.step).to_have_text(str(step))
        expect(self.page.locator(".wmm-theory-status")).to_have_text("")

    def unfold(self, title):
        self.page.locator("summary", has_text=title).click()

    def upload(self, path, kind="network"):
        self.page.locator(f"[data-upload={kind}]").set_input_files(path)

    def upload_table(self, path):
        """Upload a table, and accept how it is read."""
        self.upload(path)
        self.use_table()

    def use_table(self):
        self.press("Use this network")
        expect(self.dialog).to_be_hidden()

    def expect_link(self, part):
        expect(self.page).to_have_url(re.compile(rf"[?&]{re.escape(part)}(&|$)"))

    def bytes_loaded(self):
        return self.page.evaluate(
            "performance.getEntries().reduce((sum, e) => sum + (e.transferSize ?? 0), 0)"
        )

    def figure(self, card):
        """A plot's data, and the limits that it has unless it is zoomed, as the browser holds them."""
        return self.page.evaluate(FIGURE, card)

    def place(self, card, x, y):
        """Where a point of a plot is in the window."""
        return self.page.evaluate(PLACE, [card, x, y])

    def tooltip(self, point, card, x, y):
        """The rows of the tooltip that shows once `point` has been called at this place in a plot."""
        rows = self.page.locator(".bk-tooltip-content:visible").first

        def shown():
            self.page.mouse.move(0, 0)
            point(*self.place(card, x, y))
            self.page.wait_for_timeout(150)
            return rows.all_inner_texts()

        return dict(re.findall(r"([^:\n]+):\s+(.+)", self.until(shown)[0]))

    def until(self, condition):
        deadline = time.monotonic() + 60
        while time.monotonic() < deadline:
            if value := condition():
                return value
            self.page.wait_for_timeout(50)
        raise AssertionError("gave up waiting")
