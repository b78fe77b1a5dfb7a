"""The graph page, by clicks on its canvas."""

import networkx as nx
import pandas as pd
from playwright.sync_api import expect

from odmgm_core.graphs.files import read_graphs
from odmgm_core.graphs.mixed_graph import MixedGraph
from odmgm_core.model.simulation import CGModel
from odmgm_core.tables.export import to_csv
from tests.browser.steps import downloaded, go_to

LENGTH, DEPTH, FLIPPER, MASS = "bill length (mm)", "bill depth (mm)", "flipper length (mm)", "body mass (g)"


def pairs(*edges):
    return set(map(frozenset, edges))


def p_values(page):
    """The results page's table of verdicts, as its download gives it."""
    return pd.read_csv(downloaded(page, "Download this table"), index_col=0).select_dtypes(float).sort_index()


def test_edits_on_the_canvas_are_checked_can_be_undone_and_reach_the_results(page, canvas):
    page.goto("/results?sample=penguins")
    before = p_values(page)
    go_to(page, "Graph")
    canvas.settle()
    learned, places = canvas.edges(), canvas.places()

    canvas.click(LENGTH, MASS)
    canvas.settle()
    added = learned | pairs((LENGTH, MASS))
    assert canvas.edges() == added != learned
    expect(page.locator(".say-info")).to_contain_text("Change in BIC: +")

    canvas.click("island", FLIPPER)
    expect(page.get_by_role("alert")).to_contain_text(f"the forbidden path island – {FLIPPER} – {MASS} – sex")
    canvas.settle()
    assert canvas.edges() == added
    assert canvas.edges("mark") >= pairs(("island", FLIPPER), (FLIPPER, MASS), (MASS, "sex"))

    canvas.click_edge(FLIPPER, MASS)
    canvas.press("Delete edge")
    assert canvas.edges() == added - pairs((FLIPPER, MASS))
    canvas.press("Undo")
    assert canvas.edges() == added
    canvas.press("Redo")
    assert canvas.places() == places

    go_to(page, "Results")
    after = p_values(page)
    assert [name for name in before if not before[name].equals(after[name])] == ["p: Adelie"]
    go_to(page, "Graph")
    canvas.settle()
    assert (canvas.edges(), canvas.places()) == (added - pairs((FLIPPER, MASS)), places)

    page.get_by_role("button", name="Export").click()
    exported = read_graphs(downloaded(page, "JSON").read_bytes())["Adelie"].graph
    assert (
        pairs(*exported.edges) == pairs(*nx.read_graphml(downloaded(page, "GraphML")).edges) == canvas.edges()
    )
    assert downloaded(page, "SVG").read_text("utf-8").count("<path") == len(exported.edges)


def test_quick_edits_are_all_made_in_order_and_a_refusal_among_them_is_shown(page, canvas):
    page.goto("/graph?sample=penguins")
    canvas.settle()
    learned = canvas.edges()
    # Each edge of the first line is legal only after the one before it. The next edge is not legal at all.
    canvas.click("island", "sex", "island", MASS, "island", DEPTH)
    canvas.click(LENGTH, FLIPPER)
    canvas.click("sex", LENGTH)
    page.keyboard.press("Delete")
    canvas.click("island", LENGTH)
    canvas.settle()
    added = pairs(("island", "sex"), ("island", MASS), ("island", DEPTH), ("island", LENGTH))
    assert canvas.edges() == learned - pairs(("sex", LENGTH)) | added

    # Clicked within one task of the browser, these two are certain to be made before either is answered.
    canvas.element.evaluate(
        """(canvas, points) => points.forEach(([clientX, clientY]) => {
          canvas.dispatchEvent(new PointerEvent("pointerdown", { clientX, clientY }))
          canvas.dispatchEvent(new MouseEvent("click", { clientX, clientY }))
        })""",
        [canvas.places()[name] for name in (LENGTH, FLIPPER, "sex", FLIPPER)],
    )
    canvas.settle()
    assert frozenset(("sex", FLIPPER)) in canvas.edges()
    expect(page.get_by_role("alert")).to_contain_text(f"Refused: add {LENGTH} – {FLIPPER}")
    canvas.press("Apply with repair")
    assert frozenset((LENGTH, FLIPPER)) in canvas.edges()
    expect(page.get_by_role("alert")).to_have_count(0)


def test_names_like_html_or_markdown_stay_plain_text(page, canvas):
    tag, image, bold, clash = "<img src=/x.png>", "![x](/x.png)", "**b** $x$ :red[r]", "constructor"
    graph = MixedGraph([tag, image], [bold, clash], [(tag, bold)])
    content = to_csv(CGModel.random(graph).sample(300).round(2))
    page.add_init_script("""
        window.painted = new Set()
        const { fillText } = CanvasRenderingContext2D.prototype
        CanvasRenderingContext2D.prototype.fillText = function (text, ...rest) {
          window.painted.add(text)
          fillText.call(this, text, ...rest)
        }
    """)
    page.goto("/")
    page.locator("input[type=file]").set_input_files(
        {"name": "odd.csv", "mimeType": "text/csv", "buffer": content}
    )
    expect(page.locator(".say-lead")).to_contain_text("odd.csv")
    go_to(page, "Graph")
    canvas.settle()
    assert set(page.evaluate("[...window.painted]")) >= set(graph.vertices)

    def assert_nothing_was_rendered():
        expect(page.get_by_test_id("stMain").locator("img, strong, .katex")).to_have_count(0)

    canvas.click(image)
    expect(page.locator(".editor .hint")).to_contain_text(image)
    canvas.click(bold)
    expect(page.get_by_role("alert")).to_contain_text(f"the forbidden path {tag} – {bold} – {image}")
    expect(page.get_by_role("tabpanel").get_by_text(f"{tag} – {image}")).to_be_visible()
    page.mouse.move(*canvas.places()[tag])
    expect(page.locator(".editor .tip")).to_have_text(f"{tag} (discrete)")
    assert_nothing_was_rendered()
    canvas.press("Apply with repair")
    expect(page.locator(".say-info")).to_contain_text(f"add {image} – {bold} and {tag} – {image}")
    assert_nothing_was_rendered()
    page.get_by_role("radio", name="Regressions").click()
    expect(page.get_by_role("listitem").filter(has_text=f"{bold} ~ 1 | {tag}, {image}")).to_be_visible()
    assert_nothing_was_rendered()
