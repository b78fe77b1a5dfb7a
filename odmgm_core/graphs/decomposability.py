"""Whether a mixed graph is decomposable and, where it is not, the cycle or path that shows it."""

from collections.abc import Iterator
from dataclasses import dataclass
from itertools import combinations, pairwise
from typing import Literal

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
    for vertex in graph.vertices:
        around = graph.neighbours[vertex]
        if path := _detour(graph, around, set(graph.vertices) - around - {vertex}):
            return Witness("cycle", (vertex, *path))
    # A forbidden path is a chordless cycle through the star, whose neighbours are the discrete vertices.
    return Witness("path", _detour(graph, frozenset(graph.discrete), set(graph.continuous)))


def _detour(graph: UncheckedGraph, ends: frozenset[str], through: set[str]) -> tuple[str, ...]:
    """A chordless path between two non-adjacent `ends` whose inner vertices all lie in `through`."""
    if graph.is_complete(ends):
        return ()
    for component in _components(graph, through):
        touched = graph.in_order(end for end in ends if graph.neighbours[end] & component)
        for a, b in combinations(touched, 2):
            if not graph.has_edge(a, b):
                return graph.shortest_path([a], [b], avoid=set(graph.vertices) - component - {b})
    return ()


def _components(graph: UncheckedGraph, vertices: set[str]) -> Iterator[set[str]]:
    """The connected parts among the vertices. A repair asks too often for networkx's subgraph views."""
    unseen = set(vertices)
    for start in graph.vertices:
        if start in unseen:
            unseen.remove(start)
            found = [start]
            for vertex in found:
                fresh = graph.neighbours[vertex] & unseen
                unseen -= fresh
                found.extend(fresh)
            yield set(found)
