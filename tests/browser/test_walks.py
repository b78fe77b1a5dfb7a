"""What four kinds of user come to do. The teacher's walk is in test_learn.py."""

import html
import re
from pathlib import Path

import pandas as pd
from playwright.sync_api import expect

from odmgm_core.graphs.files import StoredGraph, write_graphs
from tests.browser.steps import choose, click_bar, downloaded, go_to, reads, upload
from tests.made_up import CONTINUOUS, PAPER, blanked, classes, rows

HEART = Path(__file__).parents[2] / "sample_data" / "heart.csv"


def open_table(page, settle, name, content, class_column=None):
    page.goto("/")
    upload(page, name, content)
    reads(page, "will be tested")
    if class_column:
        choose(page, "Class column", class_column)
        reads(page, re.compile(r"against \d+ classes"))
    settle(page)


def test_a_health_analyst_finds_the_unusual_patients_their_reasons_and_a_report(page, settle, tmp_path):
    open_table(
        page, settle, "patients.csv", HEART.read_bytes().replace(b",", b";").replace(b".", b","), "diagnosis"
    )
    page.get_by_role("button", name="See the results").click()
    reads(page, "of 303 rows are plausible in no class")
    expect(page.locator(".legendtext", has_text="IsolationForest")).to_be_visible()
    settle(page)
    expect(page.locator(".js-plotly-plot")).to_have_count(2)
    count = int(re.search(r"(\d+) of 303", page.locator(".say-lead").inner_text())[1])

    click_bar(page, 0)
    reads(page, f"{count} rows plausible in no class")
    listed = pd.read_csv(downloaded(page, "Download these rows"))
    assert len(listed) == count
    assert 153 in listed.row.tolist()
    assert (listed.filter(like="p: ") <= 0.05).all(axis=None)

    settle(page)
    grid = page.get_by_test_id("stDataFrame").last
    grid.scroll_into_view_if_needed()
    grid.click(position={"x": 16, "y": 50}, delay=100)
    reads(page, "Excluded from every class.")
    reads(page, "cholesterol is 564; among the")

    report = downloaded(page, "Download report").rename(tmp_path / "report.html")
    page.goto(report.as_uri())
    expect(page.locator(".js-plotly-plot .main-svg .cartesianlayer")).to_have_count(2)
    expect(page.locator("body")).to_contain_text("cholesterol is 564")


def test_a_forensic_analyst_types_in_a_case_and_keeps_the_work(page, settle):
    frame = classes({f"people {k}": 30 for k in range(30)}, CONTINUOUS).round(2)
    open_table(page, settle, "skulls.csv", frame.to_csv(index=False).encode(), "class")
    go_to(page, "Case")
    page.get_by_role("radio", name="Type in a case").click()
    reads(page, "Leave empty what you do not know")
    settle(page)
    for name, value in {"w": "0.5", "x": "0", "z": "25.125"}.items():
        page.get_by_role("spinbutton", name=name, exact=True).fill(value)
    page.get_by_role("button", name="Test this case").click()
    reads(page, "Excluded from every class.")
    reads(page, "z is 25.125; among the 30 rows of this class")
    settle(page)
    answer = pd.read_csv(downloaded(page, "Download its verdicts"))
    assert len(answer) == 30
    project = downloaded(page, "Save project").read_bytes()

    page.reload()
    reads(page, "z is 25.125")

    page.goto("/")
    reads(page, "Or open a sample")
    upload(page, "skulls.odmgm", project)
    reads(page, "900 rows will be tested against 30 classes")
    go_to(page, "Case")
    page.get_by_role("radio", name="A file of cases").click()
    reads(page, "Upload new cases")
    upload(page, "skull.csv", b"z,x,w\n25.125,0,0.5\n")
    reads(page, 'The cases lack "y"')
    reads(page, "z is 25.125")
    settle(page)
    pd.testing.assert_frame_equal(pd.read_csv(downloaded(page, "Download its verdicts")), answer)


def test_a_reader_of_the_paper_finds_its_figures_under_supplied_graphs(page, settle, canvas):
    page.goto("/graph?sample=example")
    canvas.settle()
    page.get_by_role("button", name="Import or copy").click()
    upload(page, "graphs.json", write_graphs(dict.fromkeys(["north", "south", "west"], StoredGraph(PAPER))))
    reads(page, "supplied")
    page.keyboard.press("Escape")
    canvas.settle()
    assert canvas.edges() == set(map(frozenset, PAPER.edges))
    page.get_by_role("radio", name="Whole table").click()
    canvas.settle()
    assert "class" in canvas.places()

    go_to(page, "Checks")
    choose(page, "Variable", "d")
    expect(page.locator(".annotation-text", has_text=re.compile(r"b = .*c = .*n = \d+"))).to_have_count(4)
    page.get_by_role("tab", name="R² table").click()
    reads(page, "Cells of (b, c)")
    page.get_by_role("tab", name="Calibration").click()
    reads(page, "At 5%, the paper's null would exclude")
    go_to(page, "Results")
    page.get_by_role("radio", name="The paper's").click()
    reads(page, "The paper's null trusts the model")
    expect(page.locator(".annotation-text", has_text="Tested:")).to_have_count(3)
    # The next page's controls must show the settings in force.
    go_to(page, "Case")
    reads(page, "Where the deviance falls")
    expect(page.get_by_role("spinbutton", name="Alpha")).to_have_value("0.05")
    expect(page.get_by_role("radio", name="The paper's")).to_be_checked()


def test_someone_with_no_class_column_finds_the_odd_row_and_odd_names_stay_text(page, settle):
    name, row = "![x](/x.png) <b>$a$</b>", "<a href=/x>odd</a>"
    frame = blanked(rows(600), 0.03).round(2).assign(id=[f"r{k}" for k in range(600)])
    frame.loc[77, ["a", "id"]] = [40, row]
    frame["b"] = frame.b.replace({"yes": "<i>yes</i>"})
    open_table(page, settle, "**table**.csv", frame.rename(columns={"a": name}).to_csv(index=False).encode())

    def nothing_is_rendered():
        settle(page)
        marked_up = "img, b, i, .katex, a[href='/x'], tspan[style*='bold'], tspan[style*='italic']"
        expect(page.get_by_test_id("stMain").locator(marked_up)).to_have_count(0)

    page.get_by_role("button", name="See the results").click()
    reads(page, "would be excluded by chance alone")
    page.get_by_text("Adjust for many rows").click()
    reads(page, "1 of 600 rows is excluded as outlying")
    reads(page, f"Row {row}: {name} is 40")
    nothing_is_rendered()
    page.get_by_role("button", name="Explain").click()
    reads(page, "Excluded: an outlier beside the table's rows.")
    expect(page.locator(".ytick", has_text=name)).to_be_visible()
    assert f"{html.escape(name)} is 40" in downloaded(page, "Download this case's report").read_text("utf-8")
    nothing_is_rendered()
    page.get_by_role("radio", name="Type in a case").click()
    reads(page, "Leave empty")
    nothing_is_rendered()
    go_to(page, "Checks")
    reads(page, f"{name} has heavy tails")
    expect(page.locator(".annotation-text", has_text="b = <i>yes</i>").first).to_be_visible()
    nothing_is_rendered()
