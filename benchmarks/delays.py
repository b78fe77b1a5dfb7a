"""How long a person waits in the dashboard, from an action in Chromium to the answer on the screen."""

import subprocess
import sys
from collections.abc import Callable, Sequence
from functools import partial
from pathlib import Path
from statistics import median

from playwright.sync_api import Page

from benchmarks.driving import ROOT, SCREEN, chromium, dashboard, settle
from benchmarks.timing import seconds
from dashboard.samples import SAMPLES

_PLOT = "document.querySelectorAll('.js-plotly-plot .main-svg .cartesianlayer').length"
# The editor lives in a shadow tree, which querySelector does not enter.
_NETWORK = (
    "[...document.querySelectorAll('[data-testid=stBidiComponentIsolated]')]"
    ".map(host => host.shadowRoot?.querySelector('.editor .canvas')?.network).find(Boolean)"
)
_CANVAS = f"{_NETWORK}?.body.data.nodes.length"
# What each page must show to count as drawn.
_DRAWN = {
    "Data": "document.querySelector('[data-testid=stDataFrame] canvas')",
    "Graph": _CANVAS,
    "Checks": _PLOT,
    "Results": f"{_PLOT} >= 2",
    "Case": f"{_PLOT} >= 2",
    "Learn": _CANVAS,
}
# Timed within the page, which is too busy to answer the driver promptly. The table is sent before the facets,
# so it is new once they are.
_WATCH_REDRAW = """
headline => {
  const plots = () => [...document.querySelectorAll('.js-plotly-plot')], old = plots()
  const drawn = () => document.querySelector('.say-lead').textContent.includes(headline)
    && plots().filter(plot => !old.includes(plot) && plot.querySelector('.point')).length == 2
    && document.querySelector('[data-testid=stDataFrame] canvas')
  const next = event => new Promise(done => event(done))
  window.redrawn = undefined
  addEventListener('keydown', async key => {
    const elapsed = () => (performance.now() - key.timeStamp) / 1000
    do await next(requestAnimationFrame); while (!drawn())
    // The first task after a frame runs once that frame is painted.
    await next(done => scheduler.postTask(done, {priority: 'user-blocking'}))
    const painted = elapsed()
    await next(requestAnimationFrame)
    await next(requestIdleCallback)
    window.redrawn = [painted, elapsed()]
  }, {once: true, capture: true})
}
"""
_ALPHAS = (0.01, 0.02, 0.03, 0.04, 0.06, 0.07, 0.08, 0.09, 0.1)
_HAS_BASELINE = "[...document.querySelectorAll('.legendtext')].some(e => e.textContent == 'IsolationForest')"


def report(cover_type: Path) -> None:
    print("\n| Wait | Median, s | Worst, s |\n| --- | --: | --: |")
    command = [sys.executable, "-m", "dashboard", "--help"]
    _line(
        "`odmgm --help`",
        [seconds(partial(subprocess.run, command, cwd=ROOT, capture_output=True)) for _ in range(5)],
    )
    with dashboard() as address, chromium() as browser:
        page = browser.new_page(base_url=address, viewport=SCREEN)
        page.set_default_timeout(90_000)
        _samples(page)
        _cover_type(page, cover_type)


def _samples(page: Page) -> None:
    for warm in (False, True):
        opened, loaded = [], []
        for sample in SAMPLES:
            page.goto(f"/learn?sample={sample}")
            settle(page)
            opened += [_open(page, title) for title in _DRAWN]
        _line(
            f"A page of a sample, {'warm server' if warm else 'the first time since the server started'}",
            opened,
        )
    for sample in SAMPLES:
        for title, drawn in _DRAWN.items():
            path = f"/{title.lower().replace('data', '')}?sample={sample}"
            loaded.append(_wait(page, partial(page.goto, path), drawn))
    _line("The same from its address, loading Streamlit's scripts too", loaded)


def _cover_type(page: Page, path: Path) -> None:
    sent: list[int] = []
    page.on("websocket", lambda socket: socket.on("framereceived", lambda frame: sent.append(len(frame))))
    page.goto("/")
    _line(
        "Cover type: upload",
        [
            _wait(
                page,
                partial(page.locator("input[type=file]").set_input_files, path),
                _shows("will be tested"),
            )
        ],
    )
    page.get_by_role("combobox", name="Class column").fill("X55")
    _wait(page, page.get_by_role("option", name="X55").click, _shows("7 classes"))
    sent.clear()
    _line(
        "Cover type: first results, learning the graphs",
        [_wait(page, partial(_go, page, "Results"), _DRAWN["Results"], then_settle=False)],
    )
    _line("Cover type: IsolationForest's markers, after that", [_wait(page, lambda: None, _HAS_BASELINE)])
    megabytes = sum(sent) / 2**20

    painted, idle = zip(*(_new_alpha(page, alpha) for alpha in _ALPHAS), strict=True)
    _line("Cover type: a new alpha, to the headline, both plots and the table painted", painted)
    _line("The same, until the browser is idle again", idle)

    _open(page, "Graph")
    edges, waits = (
        f"{_NETWORK}.body.data.edges.get().filter(e => e.real).length",
        [],
    )
    for _ in range(5):
        before = page.evaluate(edges)
        waits.append(
            _wait(page, page.get_by_role("button", name="Add", exact=True).first.click, f"{edges} > {before}")
        )
    _line("Cover type: an edge added, to the canvas redrawn", waits)
    print(f"\nThe first drawing of cover type's results page sent {megabytes:.2f} MB to the browser.")


def _new_alpha(page: Page, alpha: float) -> list[float]:
    """The seconds from the Enter key until the new page is painted, and until the browser is idle again."""
    box = page.get_by_role("spinbutton", name="Alpha")
    box.fill(str(alpha))
    page.evaluate(_WATCH_REDRAW, f"alpha = {alpha:.0%}")
    box.press("Enter")
    waits = page.wait_for_function("window.redrawn", polling=500).json_value()
    settle(page)
    return waits


def _go(page: Page, title: str) -> None:
    page.get_by_test_id("stSidebarNav").get_by_role("link", name=title).click()


def _open(page: Page, title: str) -> float:
    heading = {"Data": "Which"}.get(title, title)
    fresh = (
        f"document.querySelector('h1')?.textContent.startsWith('{heading}') && "
        "!document.querySelector('[data-stale=true]')"
    )
    return _wait(page, partial(_go, page, title), f"{fresh} && {_DRAWN[title]}")


def _shows(text: str) -> str:
    return f"document.querySelector('.say-lead')?.textContent.includes('{text}')"


def _wait(page: Page, action: Callable[[], object], condition: str, then_settle: bool = True) -> float:
    taken = seconds(lambda: (action(), page.wait_for_function(f"() => !!({condition})", polling=25)))
    if then_settle:
        settle(page)
    return taken


def _line(what: str, waits: Sequence[float]) -> None:
    print(f"| {what} | {median(waits):.2f} | {max(waits):.2f} |", flush=True)
