from itertools import combinations
from xml.etree import ElementTree

import numpy as np
import pytest

from dashboard.figures.graph_layout import Layout, graph_layout, short_label
from dashboard.figures.graph_picture import graph_svg
from dashboard.figures.style import GREY
from odmgm_core.graphs.unchecked import UncheckedGraph

SVG = "{http://www.w3.org/2000/svg}"


def random_graph(size, edges, stem="X"):
    rng, names = np.random.default_rng(0), [f"{stem}{i}" for i in range(size)]
    # Squaring makes hubs, as learned graphs have.
    ends = (rng.random((edges, 2)) ** 2 * size).astype(int)
    return UncheckedGraph(continuous=names, edges=[(names[a], names[b]) for a, b in ends if a != b])


@pytest.mark.parametrize(
    "graph",
    [
        random_graph(*shape)
        for shape in [(1, 0), (14, 30), (15, 1), (50, 0), (50, 40), (50, 200), (60, 90, "a long name ")]
    ],
    ids=lambda graph: f"{len(graph.vertices)} vertices, {len(graph.edges)} edges",
)
def test_vertices_lie_apart_and_inside_the_picture(graph):
    layout = graph_layout(graph)
    places = np.array([layout.places[name] for name in graph.vertices])
    assert ((places > 0) & (places < 1)).all()
    assert all(np.hypot(*(a - b)) > 25 for a, b in combinations(places * [layout.width, layout.height], 2))


def test_a_small_graph_has_the_same_layout_whatever_its_edges():
    assert graph_layout(random_graph(9, 0)) == graph_layout(random_graph(9, 20))


def test_an_edge_bends_only_around_a_vertex_in_its_way():
    row = Layout({"a": (0.2, 0.5), "b": (0.5, 0.5), "c": (0.8, 0.5)})
    assert row.passes_a_vertex([("a", "b"), ("a", "c")]) == {("a", "c")}


def test_long_names_keep_the_ends_that_tell_them_apart():
    assert short_label("maximum length of the femur, left") == "maximum length …ur, left"


def test_the_picture_shows_types_strengths_and_names_as_plain_text():
    tag, control = '</text><script>"&', "bell\x07"
    graph = UncheckedGraph([tag, "class"], [control], [(tag, "class"), (tag, control)])
    gains = dict(zip(graph.edges, [-3.0, 400.0], strict=True))
    picture = ElementTree.fromstring(graph_svg(graph, gains=gains, class_vertex="class", title=tag))
    assert {element.tag.removeprefix(SVG) for element in picture.iter()} == {
        "svg",
        "rect",
        "path",
        "circle",
        "text",
        "title",
    }
    assert {tag, "bell\ufffd"} <= {text.text for text in picture.iter(f"{SVG}text")}
    fills = [circle.get("fill") for circle in picture.iter(f"{SVG}circle")][:3]
    assert len(set(fills)) == 3
    assert fills[1:] == [GREY, "#FFFFFF"]
    assert [float(path.get("stroke-width")) for path in picture.iter(f"{SVG}path")] == [1, 6]


def test_an_empty_graph_has_a_picture():
    assert ElementTree.fromstring(graph_svg(UncheckedGraph())).tag == f"{SVG}svg"
