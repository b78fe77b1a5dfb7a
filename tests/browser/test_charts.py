"""Figures as the browser draws them."""

import re

import numpy as np
from matplotlib.image import imread
from playwright.sync_api import expect

from tests.browser.steps import click_bar, reads


def open_results(page, settle):
    page.goto("/results?sample=penguins")
    expect(page.locator(".legendtext", has_text="IsolationForest")).to_be_visible()
    settle(page)
    return page.locator(".js-plotly-plot")


def test_a_new_alpha_redraws_both_plots_and_drops_the_selected_bar(page, settle):
    plots = open_results(page, settle)
    click_bar(page, 0)
    reads(page, "Download these rows")
    settle(page)
    page.get_by_role("spinbutton", name="Alpha").fill("0.3")
    page.keyboard.press("Enter")
    reads(page, "At alpha = 30%")
    settle(page)
    count = re.search(r"(\d+) of 344", page.locator(".say-lead").inner_text())[1]
    expect(plots.first.locator(".textpoint").first).to_have_text(count)
    expect(page.get_by_role("button", name="Download these rows")).to_have_count(0)

    def middle(selector, index):
        box = plots.last.locator(selector).nth(index).bounding_box()
        return box["x"] + box["width"] / 2

    # The first marker is the calibrated test on a class's own rows, which excludes about alpha of them.
    zero, whole = middle(".xtick text", 0), middle(".xtick text", 2)
    assert 0.25 < (middle(".scatterlayer .point", 0) - zero) / (whole - zero) < 0.35


def test_figures_follow_the_theme_at_once_and_are_saved_dark_on_white(page, settle):
    plots, body = open_results(page, settle), page.get_by_test_id("stApp")
    colours = []
    for scheme in ("light", "dark"):
        page.emulate_media(color_scheme=scheme)
        expect(body).to_have_css("color-scheme", scheme)
        colours.append(body.evaluate("body => getComputedStyle(body).color"))
        for part in (".ytick text", ".legendtext", ".annotation-text", ".textpoint text", ".bartext"):
            expect(plots.locator(part).first).to_have_css("fill", colours[-1])
        expect(plots.locator(".main-svg").first).to_have_css("background-color", "rgba(0, 0, 0, 0)")
    assert colours[0] != colours[1]

    plots.last.hover()
    with page.expect_download() as download:
        plots.last.locator(".modebar-btn[data-title^=Download]").click()
    picture = imread(download.value.path(), "png")
    assert np.median(picture, axis=(0, 1)).tolist() == [1, 1, 1, 1]
    assert picture[-50:, :, :3].min() < 0.4  # The strip at the foot holds only the axis's title.
