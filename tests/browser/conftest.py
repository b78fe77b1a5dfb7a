"""The dashboard on a loopback port, and a real Chromium to drive it.

Tests ask for the fixtures `page` and `settle`:

    def test_the_page_draws(page, settle):
        page.goto("/graph?sample=penguins")
        settle(page)
"""

import json
import os
from urllib.parse import urlsplit

import pytest
from playwright.sync_api import expect

from benchmarks import driving


@pytest.fixture(scope="session")
def settle():
    """`settle(page)` waits until Streamlit has finished running."""
    return driving.settle


@pytest.fixture(scope="session")
def app_url():
    if driving.find_chromium() is None:
        reason = "no Chromium on PATH: install one, for instance with `apt-get install chromium`"
        if os.environ.get("CI"):
            pytest.fail(reason)
        pytest.skip(reason)
    with driving.dashboard() as address:
        yield address


@pytest.fixture(scope="module")
def context(app_url):
    # Per module: Playwright keeps an event loop running, which would break later tests that start their own.
    # Its tests share the browser's cache of scripts, but each tab is a new visitor to the dashboard.
    with driving.chromium() as chromium:
        context = chromium.new_context(base_url=app_url, viewport=driving.SCREEN, reduced_motion="reduce")
        context.set_default_timeout(driving.PATIENCE_SECONDS * 1000)
        expect.set_options(timeout=driving.PATIENCE_SECONDS * 1000)
        yield context


@pytest.fixture
def page(context, app_url):
    """A fresh tab. The test fails if it asks another host for anything, or ever shows a traceback."""
    tab, problems = context.new_page(), []

    def check(request):
        parts = urlsplit(request.url)
        if parts.scheme in ("http", "https", "ws", "wss") and parts.netloc != urlsplit(app_url).netloc:
            problems.append(f"request to {request.url}")

    tab.on("request", check)
    tab.expose_function("reportTraceback", lambda text: problems.append(f"traceback: {text}"))
    tab.add_init_script("""
        const seen = new WeakSet()
        new MutationObserver(() => {
          for (const box of document.getElementsByClassName("stException"))
            if (!seen.has(box)) { seen.add(box); window.reportTraceback(box.textContent) }
        }).observe(document, { childList: true, subtree: true })
    """)
    tab.on("websocket", check)
    yield tab
    shown = tab.locator('[data-testid="stException"]').all_text_contents()
    tab.close()
    assert not problems + shown


class Canvas:
    """The graph editor, driven by the mouse."""

    def __init__(self, page):
        self.page, self.element = page, page.locator(".editor .canvas")

    def settle(self):
        """Wait until Python has answered every request, and the page has finished running."""
        self.page.locator('.editor[aria-busy="false"]').wait_for()
        driving.settle(self.page)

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
