"""The graph page through its ordinary controls. The canvas is tested in a browser."""

from html import unescape
from pathlib import Path

import numpy as np
import pytest
from streamlit.testing.v1 import AppTest

from dashboard.state import Work
from odmgm_core.analysis.project import Project
from odmgm_core.graphs.decomposability import is_decomposable
from odmgm_core.graphs.files import StoredGraph, write_graphs
from odmgm_core.graphs.mixed_graph import MixedGraph
from odmgm_core.model.simulation import CGModel
from odmgm_core.tables.export import to_csv
from odmgm_core.tables.reading import read_table

APP = Path(__file__).parents[2] / "dashboard" / "app.py"
TRUTH = MixedGraph(["a", "b"], ["x", "y", "z"], ["ax", "xy", "yz"])


class Page:
    def __init__(self, frame, class_column="group"):
        self.app = AppTest.from_file(APP, default_timeout=60).switch_page("views/graph.py")
        self.opened = {}
        self.app.session_state.key = "test"
        self.app.session_state.work = Work(Project.of(read_table(to_csv(frame), name="t.csv"), class_column))
        self.run()

    def run(self):
        # AppTest forgets between runs which tab or expander is open.
        for key, value in self.opened.items():
            self.app.session_state[key] = value
        self.app.run()
        assert not self.app.exception
        assert "fault in ODMGM" not in self.text

    @property
    def text(self):
        return unescape(" ".join(element.proto.body for element in self.app.get("html")))

    @property
    def study(self):
        return self.app.session_state.study

    def press(self, label):
        next(button for button in self.app.button if button.label == label).click()
        self.run()

    def open(self, key, value=True):
        self.opened[key] = value
        self.run()

    def view(self, label):
        self.app.segmented_control(key="choice graph view").set_value(label)
        self.run()

    def pick(self, a, b, where="edit"):
        self.app.selectbox(key=f"graph {where} From").set_value(a)
        self.app.selectbox(key=f"graph {where} To").set_value(b)
        self.run()

    def send(self, *requests):
        """Queue requests as the canvas would, numbering them from 1."""
        queued = [
            {
                "number": number,
                "action": action,
                "subject": f"class {name}",
                "vertices": list(ends),
                "hurried": False,
            }
            for number, (action, name, ends) in enumerate(requests, 1)
        ]
        self.app.session_state["graph canvas"] = {"queue": {"sender": "test", "requests": queued}}
        self.run()

    def upload(self, name, content):
        self.app.file_uploader[0].set_value((name, content, "text/plain"))
        self.run()


@pytest.fixture
def frame():
    return CGModel.random(TRUTH).sample(800).round(3).assign(group=["one", "two"] * 400)


@pytest.fixture
def page(frame):
    return Page(frame)


def test_an_edit_by_keyboard_changes_one_class_and_can_be_undone_redone_and_reset(page):
    fits = {name: page.study.fit_key(name) for name in ("one", "two")}
    page.open("graph edits", "Any edge")
    page.pick("a", "b")
    page.press("Add edge")
    edited = TRUTH.changed(add=["ab"])
    assert (page.study.graph("one"), page.study.graph("two")) == (edited, TRUTH)
    assert [name for name in fits if page.study.fit_key(name) != fits[name]] == ["one"]
    assert "Change in BIC: +" in page.text
    for label, expected in [("Undo", TRUTH), ("Redo", edited), ("Reset to learned", TRUTH), ("Undo", edited)]:
        page.press(label)
        assert page.study.graph("one") == expected


def test_a_suggestion_changes_the_score_by_what_it_said(page):
    for tab, label, edges in [("Best to add", "Add", 4), ("Weakest", "Drop", 3)]:
        page.open("graph edits", tab)
        promised = page.app.text[0].value
        page.press(label)
        assert f"Change in BIC: {promised}" in page.text
        assert len(page.study.graph("one").edges) == edges


def test_no_sequence_of_requests_and_buttons_leaves_a_class_with_an_illegal_graph(page):
    rng, requests, pressed = np.random.default_rng(0), [], set()
    for _ in range(14):
        for _ in range(4):
            action = rng.choice(["add edge", "remove edge"], p=[0.6, 0.4])
            requests.append(
                (action, rng.choice(["one", "two"]), rng.choice(TRUTH.vertices, 2, replace=False).tolist())
            )
        page.send(*requests)
        wanted = ("Undo", "Apply with repair", "Copy this class's graph to all classes")
        if labels := [b.label for b in page.app.button if b.label in wanted and not b.disabled]:
            pressed.add(label := rng.choice(labels))
            page.press(label)
        for name in page.study.classes:
            assert is_decomposable(page.study.graph(name))
            assert not page.study.skipped_edits(name)
    assert len(pressed) == 3


def test_a_request_that_is_sent_again_is_carried_out_once(page):
    page.send(("add edge", "one", "ab"))
    page.press("Undo")
    page.send(("add edge", "one", "ab"), ("remove edge", "two", "yz"), ("add edge", "gone", "ab"))
    assert (page.study.graph("one"), page.study.graph("two")) == (TRUTH, TRUTH.changed(remove=["yz"]))


def test_a_graph_file_replaces_every_class_that_it_names(page):
    graphs = {"one": MixedGraph(["a", "b"], ["x"], ["ab"]), "two": TRUTH.changed(remove=["xy"])}
    page.upload("graphs.json", write_graphs({name: StoredGraph(graph) for name, graph in graphs.items()}))
    assert [page.study.graph(name).edges for name in graphs] == [graph.edges for graph in graphs.values()]
    assert "leaves out y and z" in page.text
    page.press("Undo")
    assert page.study.graph("one") == TRUTH


def test_an_edge_list_replaces_the_class_on_show(page):
    page.upload("edges.txt", b"x z\n")
    assert (page.study.graph("one").edges, page.study.graph("two")) == ((("x", "z"),), TRUTH)


def test_an_import_that_does_not_fit_says_why_and_changes_nothing(page):
    project, fine = page.study.project, StoredGraph(TRUTH)
    for name, content, words in [
        ("g.json", write_graphs({"one": fine, "two": StoredGraph(MixedGraph(["q"]))}), "class two names q"),
        ("g.json", write_graphs({"one": StoredGraph(MixedGraph(["x"]))}), "has x as discrete"),
        ("g.json", write_graphs({"one": fine, "three": fine}), "graphs for three"),
        ("g.json", write_graphs({}), "holds no graph"),
        ("e.csv", b"a,x\nx,b", "forbidden path a – x – b"),
    ]:
        page.upload(name, content)
        assert words in page.text
        assert page.study.project is project


def test_search_settings_reach_every_class_and_impossible_ones_are_refused(page):
    page.pick("x", "y", "search")
    page.press("Forbid")
    assert not any(page.study.graph(name).has_edge("x", "y") for name in page.study.classes)
    page.press("Require")
    page.app.radio(key="bound Search").set_value("forest")
    for pair in ("yz", "xz"):
        page.pick(*pair, "search")
        page.press("Require")
    assert "A forest cannot hold" in page.text
    search = page.study.project.options.search
    assert (search.method, search.required, search.forbidden) == ("forest", (("x", "y"), ("y", "z")), ())


def test_the_whole_table_offers_to_ignore_isolated_variables(page):
    page.view("Whole table")
    page.press("Ignore 1 isolated variable")
    assert page.study.graph("one").vertices == ("a", "x", "y", "z")


def test_the_bootstrap_runs_on_request_and_goes_when_the_settings_change(page):
    page.open("graph How sure are the edges?")
    page.press("Run the bootstrap")
    assert "3 of the graph's 3 edges are found" in page.text
    page.app.radio(key="bound Penalty").set_value("aic")
    page.run()
    assert "are found" not in page.text


@pytest.mark.parametrize(
    ("change", "class_column"),
    [
        (lambda frame: frame.assign(group=["a lone row", *frame.group[1:]]), "group"),
        (
            lambda frame: frame.mask(frame.index.to_series() < 2, axis=0).assign(
                group=["empty"] * 2 + ["two"] * 798
            ),
            "group",
        ),
        (lambda frame: frame[["a", "b", "group"]], "group"),
        (lambda frame: frame[["x"]], None),
    ],
    ids=["a class of one row", "a class with no data", "no continuous variable", "one variable and no class"],
)
def test_every_view_draws_for_a_degenerate_table(frame, change, class_column):
    page = Page(change(frame), class_column)
    page.open("graph Structure")
    assert page.app.dataframe
    for label in page.app.segmented_control(key="choice graph view").options[1:]:
        page.view(label)
        assert "say-lead" in page.text
