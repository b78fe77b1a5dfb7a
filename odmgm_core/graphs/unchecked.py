"""A graph on discrete and continuous vertices that need not be decomposable."""

from collections import Counter
from collections.abc import Collection, Iterable, Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import combinations
from typing import Self

import networkx as nx

from odmgm_core.errors import ODMGMError, listing

Edge = tuple[str, str]


@dataclass(frozen=True, init=False)
class UncheckedGraph:
    """An immutable undirected graph. Edges are kept once each, sorted by the order of the vertices."""

    discrete: tuple[str, ...]
    continuous: tuple[str, ...]
    edges: tuple[Edge, ...]

    def __init__(
        self,
        discrete: Iterable[str] = (),
        continuous: Iterable[str] = (),
        edges: Iterable[Sequence[str]] = (),
    ) -> None:
        if isinstance(discrete, str) or isinstance(continuous, str):
            raise ODMGMError("Give the discrete and the continuous variables as lists of names.")
        object.__setattr__(self, "discrete", tuple(discrete))
        object.__setattr__(self, "continuous", tuple(continuous))
        if repeated := [name for name, times in Counter(self.vertices).items() if times > 1]:
            raise ODMGMError(f"The graph lists {listing(repeated)} more than once. List each variable once.")
        object.__setattr__(self, "edges", _sorted_edges(self.vertices, [tuple(edge) for edge in edges]))

    @property
    def vertices(self) -> tuple[str, ...]:
        return self.discrete + self.continuous

    @cached_property
    def neighbours(self) -> dict[str, frozenset[str]]:
        found: dict[str, set[str]] = {vertex: set() for vertex in self.vertices}
        for a, b in self.edges:
            found[a].add(b)
            found[b].add(a)
        return {vertex: frozenset(others) for vertex, others in found.items()}

    def has_edge(self, a: str, b: str) -> bool:
        return b in self.neighbours.get(a, ())

    def is_complete(self, vertices: Iterable[str]) -> bool:
        """Whether all the given vertices are joined to one another."""
        return all(b in self.neighbours[a] for a, b in combinations(vertices, 2))

    def in_order(self, vertices: Iterable[str]) -> tuple[str, ...]:
        """The given vertices in the graph's order, so that no result depends on the order of a set."""
        wanted = set(vertices)
        return tuple(vertex for vertex in self.vertices if vertex in wanted)

    def shortest_path(
        self, starts: Iterable[str], ends: Collection[str], avoid: Iterable[str]
    ) -> tuple[str, ...]:
        """A shortest path from one of `starts` to one of `ends` that keeps out of `avoid`; empty if none."""
        paths: list[tuple[str, ...]] = [(vertex,) for vertex in self.in_order(starts)]
        seen = {*avoid, *(path[0] for path in paths)}
        for path in paths:  # Breadth first: the list grows as it is read.
            if path[-1] in ends:
                return path
            fresh = self.in_order(self.neighbours[path[-1]] - seen)
            seen.update(fresh)
            paths.extend((*path, vertex) for vertex in fresh)
        return ()

    def changed(self, add: Iterable[Edge] = (), remove: Iterable[Edge] = ()) -> Self:
        """A copy with edges added and removed."""
        removed = {frozenset(edge) for edge in remove}
        kept = [edge for edge in self.edges if frozenset(edge) not in removed]
        return type(self)(self.discrete, self.continuous, [*kept, *add])

    def subgraph(self, vertices: Iterable[str]) -> Self:
        """The given vertices, with all the edges between them."""
        kept = set(vertices)
        return type(self)(
            [name for name in self.discrete if name in kept],
            [name for name in self.continuous if name in kept],
            [edge for edge in self.edges if kept.issuperset(edge)],
        )

    def to_networkx(self) -> nx.Graph:
        graph = nx.Graph()
        graph.add_nodes_from(self.discrete, kind="discrete")
        graph.add_nodes_from(self.continuous, kind="continuous")
        graph.add_edges_from(self.edges)
        return graph


def edge_name(edge: Sequence[str]) -> str:
    return " – ".join(map(str, edge))


def _sorted_edges(vertices: tuple[str, ...], edges: list[tuple[str, ...]]) -> tuple[Edge, ...]:
    position = {vertex: index for index, vertex in enumerate(vertices)}
    if malformed := [edge for edge in edges if len(edge) != 2 or edge[0] == edge[1]]:
        raise ODMGMError(f"An edge joins two different variables, but one is {edge_name(malformed[0])}.")
    if unknown := dict.fromkeys(end for edge in edges for end in edge if end not in position):
        raise ODMGMError(
            f"The edges name {listing(unknown)}, not among the variables ({listing(vertices)}). "
            "Correct the names or remove those edges."
        )
    pairs = {tuple(sorted(position[end] for end in edge)) for edge in edges}
    return tuple((vertices[a], vertices[b]) for a, b in sorted(pairs))
