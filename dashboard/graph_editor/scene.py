"""What the canvas shows, and its translation into pyvis's nodes and edges."""

import json
from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any, Literal

from pyvis.network import Network

from dashboard.figures.graph_layout import Layout, short_label
from dashboard.figures.graph_picture import edge_widths
from dashboard.figures.style import BLUE, GREEN, GREY, ORANGE, SKY, VERMILION
from odmgm_core.graphs.decomposability import Witness
from odmgm_core.graphs.unchecked import Edge, UncheckedGraph, edge_name

STAR = "★"
"""The name under which a layout places the star."""


@dataclass(frozen=True)
class Mark:
    """A way to make vertices or edges stand out, and what the legend calls it."""

    meaning: str
    colour: str
    dashed: bool = False
    vertices: tuple[str, ...] = ()
    edges: tuple[Edge, ...] = ()
    """These are drawn even if the graph lacks them."""


@dataclass(frozen=True, kw_only=True)
class Scene:
    subject: str
    """Which graph this is. Requests name it, so one made just before a change of class finds its own."""
    graph: UncheckedGraph
    layout: Layout
    editable: Literal["nothing", "edges", "everything"] = "nothing"
    gains: Mapping[Edge, float] = field(default_factory=dict)
    """What each edge is worth, which sets its width and shows on hovering."""
    score: str = "BIC"
    """What the gains are gains in."""
    notes: Mapping[str, str] = field(default_factory=dict)
    """What follows a vertex's name in its label."""
    marks: tuple[Mark, ...] = ()
    """Where two cover the same vertex or edge, the later one shows."""
    class_vertex: str | None = None
    star: bool = False


def witness_mark(witness: Witness) -> Mark:
    meaning = "cycle with no chord" if witness.kind == "cycle" else "forbidden path"
    return Mark(meaning, VERMILION, vertices=witness.vertices, edges=witness.edges)


def repair_marks(add: tuple[Edge, ...], remove: tuple[Edge, ...]) -> tuple[Mark, ...]:
    return Mark("repair adds", GREEN, True, edges=add), Mark("repair removes", SKY, True, edges=remove)


def network_data(scene: Scene) -> dict[str, Any]:
    """The scene as the script reads it. Colours that depend on the theme are left for the script to set."""
    network = Network()
    _add_vertices(network, scene)
    _add_edges(network, scene)
    nodes, edges, *_ = network.get_network_data()
    return {
        "subject": scene.subject,
        "editable": scene.editable,
        "size": [scene.layout.width, scene.layout.height],
        "nodes": nodes,
        "edges": edges,
        "weighted": bool(scene.gains),
        "marks": [
            {"meaning": mark.meaning, "colour": mark.colour, "dashed": mark.dashed, "line": bool(mark.edges)}
            for mark in scene.marks
            if mark.edges or mark.vertices
        ],
        "colours": {"grey": GREY, "blue": BLUE, "star": ORANGE},
    }


def _add_vertices(network: Network, scene: Scene) -> None:
    rings = {name: mark.colour for mark in scene.marks for name in mark.vertices}
    for name in scene.graph.vertices:
        kind = "discrete" if name in scene.graph.discrete else "continuous"
        network.add_node(
            _id(name),
            label=f"{short_label(name)} {scene.notes.get(name, '')}".strip() or " ",
            tip=f"{name} ({kind})",
            name=name,
            kind="class" if name == scene.class_vertex else kind,
            place=scene.layout.places[name],
            above=scene.layout.label_above(name),
            mark=rings.get(name),
        )
    if scene.star:
        place = scene.layout.places[STAR]
        network.add_node(
            _id(STAR), label=" ", shape="star", tip="the star", name=STAR, kind="star", place=place
        )


def _add_edges(network: Network, scene: Scene) -> None:
    graph, widths = scene.graph, edge_widths(scene.gains)
    marks = {frozenset(edge): mark for mark in scene.marks for edge in mark.edges}
    to_star = [(name, STAR) for name in graph.discrete if scene.star]
    marked = [edge for mark in scene.marks for edge in mark.edges]
    # Of two spellings of one edge the later stays, and so the graph's own.
    drawn = {frozenset(edge): edge for edge in [*marked, *to_star, *graph.edges]}
    bent = scene.layout.passes_a_vertex(list(drawn.values()))
    for ends, (a, b) in drawn.items():
        mark, gain = marks.get(ends), scene.gains.get((a, b))
        # Network.add_edge looks through all earlier edges for a repeat, which a dense graph cannot afford.
        network.edges.append(
            {
                "id": json.dumps([a, b]),
                "from": _id(a),
                "to": _id(b),
                "tip": edge_name((a, b)) + ("" if gain is None else f": gain in {scene.score} {gain:,.1f}"),
                "width": max(
                    widths.get((a, b), 2 if len(drawn) < 50 else 1.2), 3 if mark and len(marks) < 50 else 0
                ),
                "bent": (a, b) in bent,
                "dashes": bool(mark and mark.dashed),
                "mark": mark.colour if mark else ORANGE if (a, b) in to_star else None,
                "real": graph.has_edge(a, b),
            }
        )


def _id(name: str) -> str:
    # vis-network keeps its nodes in a plain object, where a column named "constructor" would clash.
    return f"vertex {name}"
