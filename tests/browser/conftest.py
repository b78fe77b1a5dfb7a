"""The dashboard on a loopback port, and a real Chromium to drive it.

Tests ask for the fixtures `page` and `settle`:

    def test_the_page_draws(page, settle):
        page.goto("/graph?sample=penguins")
        settle(page)
"""

import json
import os
import shutil
import socket
import subprocess
import sys
import time
from pathlib import Path
from urllib.parse import urlsplit

import pytest
from playwright.sync_api import expect, sync_playwright

ROOT = Path(__file__).parents[2]
BROWSERS = ("chromium", "chromium-browser", "google-chrome", "google-chrome-stable")
# No other host resolves, so a stray request is caught without being sent.
OFFLINE = ["--disable-background-networking", "--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1"]
# Generous, because it only bounds how long a failure takes.
PATIENCE_SECONDS = 60

# One action can set off several runs in a row, so the app must stay idle for a moment.
_IDLE = """
quiet => {
  const app = document.querySelector('[data-testid="stApp"]')
  const idle = app?.dataset.testScriptState === "notRunning"
    && app.dataset.testConnectionState === "CONNECTED"
    && !document.querySelector('[data-testid$="Skeleton"], [data-stale="true"]')
  window.idleSince = idle ? (window.idleSince ?? performance.now()) : undefined
  return idle && performance.now() - window.idleSince > quiet
}
"""


def _settle(page):
    page.evaluate("window.idleSince = undefined")
    page.wait_for_function(_IDLE, arg=300, polling=20)


@pytest.fixture(scope="session")
def settle():
    """`settle(page)` waits until Streamlit has finished running."""
    return _settle


@pytest.fixture(scope="session")
def chromium_path():
    found = next(filter(None, map(shutil.which, BROWSERS)), None)
    if found is None:
        reason = "no Chromium on PATH: install one, for instance with `apt-get install chromium`"
        if os.environ.get("CI"):
            pytest.fail(reason)
        pytest.skip(reason)
    return found


@pytest.fixture(scope="session")
def app_url(chromium_path, tmp_path_factory):
    """The address of a running dashboard."""
    with socket.socket() as probe:
        probe.bind(("127.0.0.1", 0))
        port = probe.getsockname()[1]
    log = tmp_path_factory.mktemp("dashboard") / "server.log"
    command = [sys.executable, "-m", "streamlit", "run", "dashboard/app.py"]
    with log.open("wb") as output:
        server = subprocess.Popen(
            [*command, f"--server.port={port}", "--server.headless=true"],
            cwd=ROOT,
            stdout=output,
            stderr=subprocess.STDOUT,
        )
    try:
        deadline = time.monotonic() + PATIENCE_SECONDS
        while not _listening(port):
            if server.poll() is not None or time.monotonic() > deadline:
                pytest.fail(f"The dashboard did not start:\n{log.read_text()}")
            time.sleep(0.1)
        yield f"http://127.0.0.1:{port}"
    finally:
        server.terminate()
        try:
            server.wait(10)
        except subprocess.TimeoutExpired:
            server.kill()
            server.wait()


def _listening(port):
    with socket.socket() as client:
        return client.connect_ex(("127.0.0.1", port)) == 0


@pytest.fixture(scope="module")
def browser(chromium_path):
    # Per module: Playwright keeps an event loop running, which would break later tests that start their own.
    with sync_playwright() as playwright:
        chromium = playwright.chromium.launch(executable_path=chromium_path, args=OFFLINE)
        yield chromium
        chromium.close()


@pytest.fixture
def page(browser, app_url):
    """A fresh tab. The test fails if it asks another host for anything, or ever shows a traceback."""
    context = browser.new_context(base_url=app_url, viewport={"width": 1366, "height": 768})
    context.set_default_timeout(PATIENCE_SECONDS * 1000)
    expect.set_options(timeout=PATIENCE_SECONDS * 1000)
    problems = []

    def check(request):
        parts = urlsplit(request.url)
        if parts.scheme in ("http", "https", "ws", "wss") and parts.netloc != urlsplit(app_url).netloc:
            problems.append(f"request to {request.url}")

    context.on("request", check)
    context.expose_function("reportTraceback", lambda text: problems.append(f"traceback: {text}"))
    context.add_init_script("""
        const seen = new WeakSet()
        new MutationObserver(() => {
          for (const box of document.querySelectorAll('[data-testid="stException"]'))
            if (!seen.has(box)) { seen.add(box); window.reportTraceback(box.textContent) }
        }).observe(document, { childList: true, subtree: true })
    """)
    tab = context.new_page()
    tab.on("websocket", check)
    yield tab
    shown = tab.locator('[data-testid="stException"]').all_text_contents()
    context.close()
    assert not problems + shown


class Canvas:
    """The graph editor, driven by the mouse."""

    def __init__(self, page):
        self.page, self.element = page, page.locator(".editor .canvas")

    def settle(self):
        """Wait until Python has answered every request, and the page has finished running."""
        self.page.locator('.editor[aria-busy="false"]').wait_for()
        _settle(self.page)

    def places(self):
        """Where on the screen each vertex is."""
        return self.element.evaluate("""canvas => {
          const { network } = canvas, box = canvas.getBoundingClientRect()
          return Object.fromEntries(network.body.data.nodes.map(node => {
            const { x, y } = network.canvasToDOM(network.getPosition(node.id))
            return [node.name, [Math.round(box.left + x), Math.round(box.top + y)]]
          }))
        }""")

    def edges(self, which="real"):
        """The graph's edges, or with "mark" the highlighted ones, each as a set of two names."""
        drawn = self.element.evaluate("canvas => canvas.network.body.data.edges.get()")
        return {frozenset(json.loads(edge["id"])) for edge in drawn if edge.get(which)}

    def click(self, *names):
        """Click these vertices one after another, without waiting."""
        places = self.places()
        for name in names:
            self.page.mouse.click(*places[name])

    def click_edge(self, a, b):
        places = self.places()
        self.page.mouse.click(*((p + q) / 2 for p, q in zip(places[a], places[b], strict=True)))

    def press(self, label):
        self.page.get_by_role("button", name=label).click()
        self.settle()


@pytest.fixture
def canvas(page):
    return Canvas(page)
