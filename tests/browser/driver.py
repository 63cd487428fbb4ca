"""A dashboard server on loopback, and the moves that a user makes in it."""

import http.client
import os
import shutil
import socket
import subprocess
import sys
import time
from contextlib import contextmanager

from playwright.sync_api import expect

from tests.support import ROOT

expect.set_options(timeout=90_000)  # the first run compiles
ROW_HEIGHT = 33
WATCH_TRAFFIC = """
window.traffic = { requests: 0, isAnswered: false, quiet: 0 };
const send = WebSocket.prototype.send;
WebSocket.prototype.send = function (message) {
    this.onmessage ??= () => Object.assign(traffic, { isAnswered: true, quiet: 0 });
    Object.assign(traffic, { requests: traffic.requests + 1, isAnswered: false, quiet: 0 });
    send.call(this, message);
};
"""
IS_SETTLED = """() => {
    const isIdle = traffic.isAnswered
        && document.querySelector('[data-test-script-state=notRunning]')
        && !document.querySelector('[data-testid=stProgress], [data-testid=stSkeleton], [data-stale=true]');
    traffic.quiet = isIdle ? traffic.quiet + 1 : 0;
    return traffic.quiet > 3;
}"""


def chromium_path():
    found = (shutil.which(name) for name in ("chromium", "chromium-browser", "google-chrome"))
    return os.environ.get("UMRAP_CHROMIUM") or next(filter(None, found), None)


class Server:
    def __init__(self, data_folder):
        with socket.socket() as free:
            free.bind(("127.0.0.1", 0))
            self.port = free.getsockname()[1]
        self.url = f"http://127.0.0.1:{self.port}"
        self.data_folder = data_folder
        self.log = data_folder.parent / f"server-{self.port}.log"
        self._environment = os.environ | {
            "UMRAP_DATA_DIR": str(data_folder),
            "STREAMLIT_SERVER_HEADLESS": "true",
            "NUMBA_THREADING_LAYER": "workqueue",
        }
        self.start()

    def start(self):
        command = [sys.executable, "-m", "umrap_app", "dashboard", "--port", str(self.port)]
        with self.log.open("a") as log:
            self._process = subprocess.Popen(command, cwd=ROOT, env=self._environment, stdout=log, stderr=log)
        for _ in range(600):
            connection = http.client.HTTPConnection("127.0.0.1", self.port, timeout=5)
            try:
                connection.request("GET", "/_stcore/health")
                if connection.getresponse().status == 200:
                    return
            except OSError:
                assert self._process.poll() is None, self.log.read_text()
            finally:
                connection.close()
            time.sleep(0.1)
        raise TimeoutError(self.log.read_text())

    def kill(self):
        self._process.kill()
        self._process.wait()


def launch(playwright):
    """Without a graphics card, Chromium would emulate one, at several times the work."""
    return playwright.chromium.launch(
        executable_path=chromium_path(), args=["--disable-gpu", "--disable-software-rasterizer"]
    )


def new_profile(browser, **options):
    return browser.new_context(**{"viewport": {"width": 1366, "height": 1000}, "reduced_motion": "reduce"} | options)


class User:
    """A tab, which the server takes for a user of its own. Tabs of one profile share the browser's cache."""

    def __init__(self, profile, url):
        self.context = profile
        self.page = profile.new_page()
        self.page.set_default_timeout(90_000)
        self.page.add_init_script(WATCH_TRAFFIC)
        self.visit(url)

    def visit(self, url):
        self.page.goto(url)
        self.page.locator(
            "[data-testid=stMainBlockContainer] [data-testid=stElementContainer]:visible"
        ).first.wait_for()
        self.settle()

    def settle(self):
        """Wait until the server has answered, and no script has run and no progress bar has shown for a moment."""
        self.page.evaluate("traffic.quiet = 0")
        self.page.wait_for_function(IS_SETTLED, polling=30)

    @contextmanager
    def asking(self):
        """Around a move that the page reports to the server only after a delay."""
        before = self.page.evaluate("traffic.requests")
        yield
        self.page.wait_for_function("before => traffic.requests > before", arg=before, polling=30)
        self.settle()

    def sees(self, text):
        expect(self.page.get_by_text(text).locator("visible=true").first).to_be_visible()

    def text(self):
        return self.page.locator("[data-testid=stMain]").inner_text()

    def button(self, name):
        return self.page.get_by_role("button", name=name).locator("visible=true").last

    def click(self, name):
        self.button(name).click()
        self.settle()

    def go(self, title):
        self.page.locator("[data-testid=stTopNavLink]:visible", has_text=title).first.click()
        path = "/" if title == "System" else f"/{title.lower()}"
        self.page.wait_for_function("path => location.pathname === path", arg=path)
        self.settle()

    def tab(self, name):
        self.page.get_by_role("tab", name=name).click()
        self.settle()

    def example(self, title):
        self.button("Examples").click()
        self.page.get_by_role("menuitem", name=title).click()
        self.settle()

    def type(self, key, text):
        box = self.page.locator(f".st-key-{key} input")
        box.fill(text)
        box.press("Enter")
        self.settle()

    def pick(self, key, option):
        self.page.locator(f".st-key-{key} input").click()
        self.page.get_by_role("option", name=option, exact=True).click()
        self.settle()

    def slide(self, key, share):
        track = self.page.locator(f".st-key-{key}").bounding_box()
        thumb = self.page.locator(f".st-key-{key} [data-testid=stSliderThumbValue]").bounding_box()
        with self.asking():
            self.page.mouse.click(track["x"] + share * track["width"], thumb["y"] + thumb["height"] + 8)

    def grid(self):
        return self.page.locator("canvas[data-testid=data-grid-canvas]:visible").first

    def edit(self, row, column, text):
        self.type_in_cell(row, column, text)
        with self.asking():
            self.page.keyboard.press("Enter")

    def paste(self, text):
        self.context.grant_permissions(["clipboard-read", "clipboard-write"])
        self.page.evaluate("text => navigator.clipboard.writeText(text)", text)
        self.page.keyboard.press("Control+v")

    def paste_on_empty_row(self, row, text):
        self.grid().click(position={"x": 120, "y": ROW_HEIGHT * (row + 0.5)}, force=True)
        cell = self.page.locator("#portal .gdg-input")
        expect(cell).to_be_focused()
        self.paste(text)
        expect(cell).not_to_be_empty()
        with self.asking():
            self.page.keyboard.press("Enter")

    def sees_in_cell(self, row, column, text):
        """In the editor's table for screen readers, which lags behind its canvas."""
        expect(self.grid().locator("tbody tr").nth(row - 1).locator("td").nth(column)).to_have_text(text)

    def choose_several(self, key, *options):
        for option in options:
            self.page.locator(f".st-key-{key} input").fill(option)
            self.page.get_by_role("option", name=option, exact=True).click()
            self.settle()
        self.page.keyboard.press("Tab")

    def type_in_cell(self, row, column, text):
        """Rows and columns count from 1, and column 1 is the subsystem's name."""
        grid = self.grid()
        grid.click(position={"x": 100, "y": ROW_HEIGHT * (row + 0.5)}, force=True)
        self.page.wait_for_timeout(250)
        if self.page.locator("#portal .gdg-input").is_visible():  # that cell was selected already
            self.page.keyboard.press("Escape")
        for _ in range(column - 1):
            self.page.keyboard.press("ArrowRight")
            self.page.wait_for_timeout(80)
        self.page.keyboard.press("Enter")
        cell = self.page.locator("#portal .gdg-input")
        expect(cell).to_be_focused()
        cell.fill(text)
        expect(cell).to_have_text(text)  # the grid has taken it in, and not only the box
        self.page.wait_for_timeout(100)

    def tick(self, row):
        with self.asking():
            self.page.locator(".umrap-ticks:visible input").nth(row - 1).click()

    def chart(self):
        """The first, once it is drawn and its zoom is being kept."""
        self.page.wait_for_function("document.querySelector('.js-plotly-plot')?.isFollowed", polling=30)
        return self.page.locator(".js-plotly-plot").first

    def click_point(self, trace, index):
        """Click a point of the first chart, and return its x."""
        chart = self.chart()
        chart.scroll_into_view_if_needed()
        x, left, top = chart.evaluate(
            """(chart, [name, index]) => {
                const trace = chart._fullData.find(t => t.name === name), {xaxis, yaxis} = chart._fullLayout;
                const box = chart.getBoundingClientRect(), x = trace.x ? trace.x[index] : index;
                const top = box.top + yaxis._offset + yaxis.d2p(trace.y[index]);
                return [x, box.left + xaxis._offset + xaxis.d2p(x), top];
            }""",
            [trace, index],
        )
        self.page.mouse.move(left + 1, top, steps=3)
        chart.locator(".hovertext").first.wait_for()
        with self.asking():
            self.page.mouse.click(left, top)
        return x

    def upload(self, path):
        self.click("Import")
        self.page.locator("input[type=file]").set_input_files(path)
        self.button("Open as a new study").wait_for()
        self.settle()

    def download(self, name):
        with self.page.expect_download() as download:
            self.button(name).click()
        return download.value.path()
