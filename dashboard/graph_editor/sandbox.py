"""The graph of the learn page, which belongs to no data and need not be decomposable."""

from dataclasses import dataclass
from string import ascii_lowercase

from dashboard.figures.graph_layout import Layout, Point, free_place
from dashboard.graph_editor.canvas import Request
from dashboard.graph_editor.scene import STAR
from odmgm_core.graphs.edits import Edit
from odmgm_core.graphs.unchecked import UncheckedGraph

MOST_VERTICES = 12
"""More would crowd the formulas, and a table simulated from a dense graph would have too many cells."""


@dataclass(frozen=True)
class Sandbox:
    graph: UncheckedGraph
    layout: Layout

    def edited(self, edit: Edit) -> "Sandbox":
        return Sandbox(edit.applied_to(self.graph), self.layout)

    def after(self, request: Request) -> "Sandbox":
        """The sandbox with the request carried out, or as it is if that is no longer possible."""
        if not set(request.vertices) <= set(self.layout.places):
            return self
        match request.action, request.vertices:
            case "add edge", (a, b):
                return self.edited(Edit(add=((a, b),)))
            case "remove edge", (a, b):
                return self.edited(Edit(remove=((a, b),)))
            case "add vertex", () if len(self.graph.vertices) < MOST_VERTICES:
                return self._with_vertex(request.place or free_place(self.layout))
            case "remove vertex", (name,):
                return self._without_vertex(name)
            case "switch type", (name,):
                return self._switched(name)
            case "move", (name,) if request.place:
                return Sandbox(self.graph, self.layout.moved({name: request.place}))
        return self

    def _with_vertex(self, place: Point) -> "Sandbox":
        graph = self.graph
        name = next(letter for letter in ascii_lowercase if letter not in graph.vertices)
        larger = UncheckedGraph(graph.discrete, [*graph.continuous, name], graph.edges)
        return Sandbox(larger, self.layout.moved({name: place}))

    def _without_vertex(self, name: str) -> "Sandbox":
        kept = [vertex for vertex in self.graph.vertices if vertex != name]
        places = {vertex: self.layout.places[vertex] for vertex in [*kept, STAR]}
        return Sandbox(self.graph.subgraph(kept), Layout(places, self.layout.width, self.layout.height))

    def _switched(self, name: str) -> "Sandbox":
        graph = self.graph
        discrete = {*graph.discrete} ^ {name}
        continuous = sorted({*graph.vertices} - discrete)
        return Sandbox(UncheckedGraph(graph.in_order(discrete), continuous, graph.edges), self.layout)


def _preset(discrete: str, continuous: str, edges: str, star: Point, **places: Point) -> Sandbox:
    graph = UncheckedGraph(list(discrete), list(continuous), edges.split())
    return Sandbox(graph, Layout({**places, STAR: star}, width=420, height=300))


PRESETS = {
    # With c listed before b, the search finds the numbering that the paper gives.
    "The paper's example": _preset(
        "cbf",
        "ade",
        "ab bc bd cd ce de",
        star=(0.3, 0.88),
        a=(0.1, 0.2),
        b=(0.3, 0.2),
        c=(0.5, 0.66),
        d=(0.7, 0.2),
        e=(0.9, 0.66),
        f=(0.1, 0.66),
    ),
    "A chordless four-cycle": _preset(
        "abcd",
        "",
        "ab bc cd ad",
        star=(0.87, 0.47),
        a=(0.27, 0.17),
        b=(0.62, 0.17),
        c=(0.62, 0.77),
        d=(0.27, 0.77),
    ),
    "A forbidden path": _preset(
        "ab",
        "xy",
        "ax ay xy bx by",
        star=(0.5, 0.9),
        a=(0.17, 0.42),
        b=(0.83, 0.42),
        x=(0.5, 0.12),
        y=(0.5, 0.62),
    ),
    "Empty": _preset("", "", "", star=(0.5, 0.9)),
}
