"""The learn page through its ordinary controls. The canvas is tested in a browser."""

from html import unescape
from pathlib import Path

import pytest
from streamlit.testing.v1 import AppTest

from dashboard.graph_editor.canvas import Request
from dashboard.graph_editor.sandbox import MOST_VERTICES, PRESETS
from odmgm_core.graphs.decomposability import find_witness

APP = Path(__file__).parents[2] / "dashboard" / "app.py"


@pytest.fixture
def app():
    return AppTest.from_file(APP, default_timeout=60).switch_page("views/learn.py").run()


def shown(app, lesson, press=None):
    """The page's text on this tab, after pressing a button."""
    if press:
        next(button for button in app.button if button.label.startswith(press)).click()
    app.session_state["learn lesson"] = lesson
    assert not app.run().exception
    text = unescape(" ".join(element.proto.body for element in app.get("html")))
    assert "fault in ODMGM" not in text
    return text


def test_the_presets_show_what_their_names_say():
    kinds = [getattr(find_witness(preset.graph), "kind", None) for preset in PRESETS.values()]
    assert kinds == [None, "cycle", "path", None]


def test_every_lesson_draws_for_every_preset(app):
    for preset in PRESETS:
        shown(app, "Why", preset)
        for lesson in ("Numbering", "Cliques", "Independence", "Simulate"):
            shown(app, lesson)


def test_the_search_fails_on_a_four_cycle_and_succeeds_once_it_is_repaired(app):
    shown(app, "Numbering", "A chordless four-cycle")
    steps = [shown(app, "Numbering", "Next") for _ in range(4)]
    assert ["The search has failed" in text for text in steps] == [False, False, False, True]
    shown(app, "Why")
    shown(app, "Why", "Repair")
    assert "the numbering is perfect" in shown(app, "Numbering")


def test_an_independence_question_gets_a_path_or_a_separating_set(app):
    shown(app, "Independence")
    for label, names, words in [
        ("A", ["a"], "Choose at least one"),
        ("B", ["e"], "The path a – b – c – e"),
        ("C", ["c", "d", "f"], "the separating set {c, d}"),
    ]:
        app.multiselect(key=f"learn {label}").set_value(names)
        assert words in shown(app, "Independence")
    assert "Choose at least one" in shown(app, "Independence", "A forbidden path")


def test_the_keyboard_can_do_all_that_the_canvas_can(app):
    for label in ("Empty", "Add a vertex", "Add a vertex", "Add a vertex", "Add edge", "Switch its type"):
        shown(app, "Why", label)
    graph = app.session_state["learn history"].present.graph
    assert (graph.discrete, graph.continuous, graph.edges) == (("a",), ("b", "c"), (("a", "b"),))
    shown(app, "Why", "Remove the vertex")
    assert app.session_state["learn history"].present.graph.vertices == ("b", "c")


def test_the_sandbox_fills_up_without_two_vertices_in_one_place():
    sandbox = PRESETS["Empty"]
    for _ in range(MOST_VERTICES + 1):
        sandbox = sandbox.after(Request("add vertex", ""))
    assert len(sandbox.graph.vertices) == len(set(sandbox.layout.places.values())) - 1 == MOST_VERTICES


def test_a_request_about_a_deleted_vertex_changes_nothing():
    sandbox = PRESETS["A forbidden path"].after(Request("remove vertex", "", ("x",)))
    assert sandbox.after(Request("add edge", "", ("a", "x"))) == sandbox
