"""Starting the dashboard and a Chromium to drive it. The browser tests and the screenshots use this too."""

import shutil
import socket
import subprocess
import sys
import tempfile
import time
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from playwright.sync_api import Browser, Page, ViewportSize, sync_playwright

ROOT = Path(__file__).parents[1]
PATIENCE_SECONDS = 90
SCREEN: ViewportSize = {"width": 1366, "height": 768}
_BROWSERS = ("chromium", "chromium-browser", "google-chrome", "google-chrome-stable")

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


def settle(page: Page) -> None:
    """Wait until Streamlit has finished running."""
    page.evaluate("window.idleSince = undefined")
    page.wait_for_function(_IDLE, arg=300, polling=20)


def find_chromium() -> str | None:
    return next(filter(None, map(shutil.which, _BROWSERS)), None)


@contextmanager
def chromium() -> Iterator[Browser]:
    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(
            executable_path=find_chromium(), args=["--disable-background-networking", "--disable-gpu"]
        )
        yield browser
        browser.close()


@contextmanager
def dashboard() -> Iterator[str]:
    """The address of `odmgm app`, on a free loopback port."""
    with socket.socket() as probe:
        probe.bind(("127.0.0.1", 0))
        port = probe.getsockname()[1]
    command = [sys.executable, "-m", "dashboard", "app", "--no-browser", "--port", str(port)]
    with (
        tempfile.TemporaryFile() as log,
        subprocess.Popen(command, cwd=ROOT, stdout=log, stderr=log) as server,
    ):
        try:
            deadline = time.monotonic() + PATIENCE_SECONDS
            while not _listening(port):
                if server.poll() is not None or time.monotonic() > deadline:
                    log.seek(0)
                    raise RuntimeError(f"The dashboard did not start:\n{log.read().decode()}")
                time.sleep(0.1)
            yield f"http://127.0.0.1:{port}"
        finally:
            server.terminate()
            try:
                server.wait(10)
            except subprocess.TimeoutExpired:
                server.kill()


def _listening(port: int) -> bool:
    with socket.socket() as client:
        return client.connect_ex(("127.0.0.1", port)) == 0
