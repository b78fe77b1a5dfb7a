"""Whether a mixed graph is decomposable and, where it is not, the cycle or path that shows it."""

from dataclasses import dataclass
from itertools import combinations, pairwise
from typing import Literal

import networkx as nx

from odmgm_core.graphs.numbering import maximum_cardinality_search
from odmgm_core.graphs.unchecked import Edge, UncheckedGraph, edge_name


@dataclass(frozen=True)
class Witness:
    """A chordless cycle, or a path through continuous vertices between two non-adjacent discrete ones."""

    kind: Literal["cycle", "path"]
    vertices: tuple[str, ...]

    @property
    def edges(self) -> tuple[Edge, ...]:
        return tuple(pairwise(self._walk))

    @property
    def _walk(self) -> tuple[str, ...]:
        return self.vertices + self.vertices[:1] if self.kind == "cycle" else self.vertices

    def __str__(self) -> str:
        if self.kind == "cycle":
            return f"the cycle {edge_name(self._walk)} has no chord (no edge that cuts across it)"
        return (
            f"the forbidden path {edge_name(self._walk)} links two discrete variables that share no edge, "
            "through continuous ones alone"
        )


def is_decomposable(graph: UncheckedGraph) -> bool:
    return all(graph.is_complete(parents) for parents in maximum_cardinality_search(graph).values())


def find_witness(graph: UncheckedGraph) -> Witness | None:
    """Why the graph is not decomposable, or None if it is.

    >>> print(find_witness(UncheckedGraph(["a", "b"], ["x"], [("a", "x"), ("x", "b")])).vertices)
    ('a', 'x', 'b')
    """
    if is_decomposable(graph):
        return None
    network = graph.to_networkx()
    for vertex in graph.vertices:
        around = graph.neighbours[vertex]
        if path := _detour(graph, network, around, set(graph.vertices) - around - {vertex}):
            return Witness("cycle", (vertex, *path))
    # A forbidden path is a chordless cycle through the star, whose neighbours are the discrete vertices.
    return Witness("path", _detour(graph, network, frozenset(graph.discrete), set(graph.continuous)))


def _detour(
    graph: UncheckedGraph, network: nx.Graph, ends: frozenset[str], through: set[str]
) -> tuple[str, ...]:
    """A chordless path between two non-adjacent `ends` whose inner vertices all lie in `through`."""
    if len(ends) < 2:
        return ()
    for component in nx.connected_components(_induced(network, through)):
        touched = graph.in_order(end for end in ends if graph.neighbours[end] & component)
        for a, b in combinations(touched, 2):
            if not graph.has_edge(a, b):
                return tuple(nx.shortest_path(_induced(network, component | {a, b}), a, b))
    return ()


def _induced(network: nx.Graph, vertices: set[str]) -> nx.Graph:
    # Graph.subgraph may iterate in the set's order, which differs between processes.
    return nx.subgraph_view(network, filter_node=lambda vertex: vertex in vertices)
