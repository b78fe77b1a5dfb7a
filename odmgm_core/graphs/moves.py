"""A decomposable graph that changes one edge at a time, with quick tests of which moves are legal.

Sets of vertices are bit masks: vertex i is bit i. The search makes these tests by the hundred thousand.
"""

from collections import defaultdict
from collections.abc import Iterable, Iterator

from odmgm_core.graphs.mixed_graph import MixedGraph


def members(mask: int) -> Iterator[int]:
    while mask:
        lowest = mask & -mask
        yield lowest.bit_length() - 1
        mask ^= lowest


def mask_of(vertices: Iterable[int]) -> int:
    return sum(1 << vertex for vertex in vertices)


class StarGraph:
    """A mixed graph plus one vertex, the star, joined to all discrete ones. Legal moves keep it chordal."""

    def __init__(self, graph: MixedGraph, order: tuple[str, ...]) -> None:
        self._start = graph
        self._order = order
        position = {name: index for index, name in enumerate(order)}
        self._star = 1 << len(order)
        self.adjacent = [mask_of(position[other] for other in graph.neighbours[name]) for name in order]
        self.adjacent.append(mask_of(position[name] for name in graph.discrete))
        for vertex in members(self.adjacent[-1]):
            self.adjacent[vertex] |= self._star

    def toggle(self, u: int, v: int) -> None:
        self.adjacent[u] ^= 1 << v
        self.adjacent[v] ^= 1 << u

    def common(self, u: int, v: int) -> int:
        """The common neighbours, without the star."""
        return self.adjacent[u] & self.adjacent[v] & ~self._star

    def additions(self, u: int, partners: int) -> Iterator[tuple[int, list[int]]]:
        """The partners that u may legally be joined to, grouped by their common neighbours with u.

        An addition is legal when the common neighbours separate its ends.
        """
        groups = defaultdict(list)
        for v in members(partners & ~(self.adjacent[u] | 1 << u | self._star)):
            groups[self.adjacent[u] & self.adjacent[v]].append(v)
        for separator, group in groups.items():
            reached = self._reached(u, separator, mask_of(group))
            if legal := [v for v in group if not reached >> v & 1]:
                yield separator & ~self._star, legal

    def can_add(self, u: int, v: int) -> bool:
        return any(self.additions(u, 1 << v))

    def can_remove(self, u: int, v: int) -> bool:
        """A removal is legal when the common neighbours are all adjacent to one another."""
        common = self.adjacent[u] & self.adjacent[v]
        return all(common & ~self.adjacent[w] == 1 << w for w in members(common))

    def edges(self) -> list[tuple[int, int]]:
        return [(u, v) for v in range(len(self._order)) for u in members(self.adjacent[v] & ((1 << v) - 1))]

    def to_graph(self) -> MixedGraph:
        edges = [(self._order[u], self._order[v]) for u, v in self.edges()]
        return MixedGraph(self._start.discrete, self._start.continuous, edges)

    def _reached(self, start: int, blocked: int, targets: int) -> int:
        """The vertices reached from `start` around `blocked`, stopping early once all targets are."""
        adjacent = self.adjacent
        waiting = 1 << start
        reached = waiting | blocked
        while waiting and targets & ~reached:
            vertex = waiting.bit_length() - 1
            fresh = adjacent[vertex] & ~reached
            reached |= fresh
            waiting ^= 1 << vertex | fresh
        return reached
