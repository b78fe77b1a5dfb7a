"""Retakes the pictures in docs/images: `make screenshots`."""

from pathlib import Path

from benchmarks.driving import SCREEN, chromium, dashboard, settle

PAGES = {
    "results": "/results?sample=penguins",
    "data": "/?sample=heart",
    "graph": "/graph?sample=heart",
    "checks": "/checks?sample=heart",
    "case": "/case?sample=heart",
    "guide-results": "/results?sample=heart",
}


def main() -> None:
    folder = Path(__file__).with_name("images")
    with dashboard() as address, chromium() as browser:
        page = browser.new_page(base_url=address, viewport=SCREEN)
        page.set_default_timeout(120_000)
        for name, path in PAGES.items():
            page.goto(path)
            settle(page)
            page.wait_for_timeout(1500)  # Figures draw after the page has run.
            page.screenshot(path=folder / f"{name}.png")
        page.locator(".js-plotly-plot").last.screenshot(path=folder / "facets.png")


if __name__ == "__main__":
    main()
