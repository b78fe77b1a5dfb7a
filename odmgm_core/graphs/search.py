"""Stepwise selection of a graph, which never leaves the decomposable graphs."""

import heapq
import math
from dataclasses import dataclass
from numbers import Real

from odmgm_core.errors import ODMGMError, listing
from odmgm_core.graphs.edits import Edit, repair
from odmgm_core.graphs.mixed_graph import MixedGraph
from odmgm_core.graphs.moves import StarGraph
from odmgm_core.graphs.scores import EdgeScores, Penalty
from odmgm_core.graphs.unchecked import Edge, UncheckedGraph, edge_name

METHODS = ("stepwise", "forest")
PENALTIES = ("bic", "aic")


@dataclass(frozen=True, kw_only=True)
class Search:
    """How a graph is learned.

    method: "stepwise" (forward and backward), or "forest" for the best graph with no cycles.
    penalty: "bic", "aic", or the cost of one parameter on the scale of twice the log-likelihood.
    required, forbidden: edges that the graph must have, and must not have.
    """

    method: str = "stepwise"
    penalty: Penalty = "bic"
    required: tuple[Edge, ...] = ()
    forbidden: tuple[Edge, ...] = ()

    def __post_init__(self) -> None:
        object.__setattr__(self, "required", tuple(tuple(edge) for edge in self.required))
        object.__setattr__(self, "forbidden", tuple(tuple(edge) for edge in self.forbidden))
        if self.method not in METHODS:
            raise ODMGMError(f"Unknown search {self.method!r}. Choose stepwise or forest.")
        if self.penalty not in PENALTIES and not (
            isinstance(self.penalty, Real) and 0 <= float(self.penalty) < math.inf
        ):
            raise ODMGMError(f"The penalty is {self.penalty!r}. Choose bic, aic, or a number from 0 up.")
        forbidden = {frozenset(edge) for edge in self.forbidden}
        if both := [edge_name(edge) for edge in self.required if frozenset(edge) in forbidden]:
            raise ODMGMError(f"{listing(both)} cannot be both required and forbidden. Choose one.")

    @property
    def score_name(self) -> str:
        return self.penalty.upper() if isinstance(self.penalty, str) else "score"

    def start(self, discrete: tuple[str, ...], continuous: tuple[str, ...]) -> MixedGraph:
        """The required edges, with those that it takes to make them decomposable."""
        UncheckedGraph(discrete, continuous, self.forbidden)  # raises on unknown names
        empty = MixedGraph(discrete, continuous)
        if not self.required:
            return empty
        further = repair(empty, Edit(add=self.required), self.forbidden)
        if further.remove:
            raise ODMGMError(
                f"No decomposable graph was found that keeps {listing(map(edge_name, further.remove))} "
                "with the other required edges and has no forbidden one. Require or forbid fewer edges."
            )
        start = empty.changed(add=self.required + further.add)
        if self.method == "forest" and any(len(clique.members) > 2 for clique in start.cliques):
            raise ODMGMError(
                f"A forest cannot hold the required edges {listing(map(edge_name, self.required))}: they "
                "make a cycle or a forbidden path. Require fewer edges, or choose the stepwise search."
            )
        return start


def learn_graph(scores: EdgeScores, start: MixedGraph, search: Search, sample: int = 0) -> MixedGraph:
    """Add the best legal edge while one gains, then remove the worst while one loses, and repeat."""
    graph = StarGraph(start, scores.names)
    required = {frozenset(scores.position[end] for end in edge) for edge in search.required}
    allowed = [scores.varying if scores.varying >> u & 1 else 0 for u in range(len(scores.names))]
    for edge in search.forbidden:
        u, v = (scores.position[end] for end in edge)
        allowed[u] &= ~(1 << v)
        allowed[v] &= ~(1 << u)

    # With gaps or thin cells the gains are not differences of one score, so steps could go round in a circle.
    visited = set()
    while tuple(graph.adjacent) not in visited:
        visited.add(tuple(graph.adjacent))
        _step_forward(graph, scores, sample, allowed, forest=search.method == "forest")
        if not _step_backward(graph, scores, sample, required):
            break
    return graph.to_graph()


def _step_forward(
    graph: StarGraph, scores: EdgeScores, sample: int, allowed: list[int], forest: bool
) -> None:
    queue: list[tuple[float, int, int, int]] = []

    def offer(u: int, partners: int) -> None:
        for common, legal in graph.additions(u, partners & allowed[u]):
            if not (forest and common):
                for v, gain in zip(legal, scores.gains(u, legal, common, sample), strict=True):
                    if gain > 0:
                        heapq.heappush(queue, (-gain, min(u, v), max(u, v), common))

    for u in range(len(allowed)):
        offer(u, -1 << u)
    while queue:
        _, u, v, common = heapq.heappop(queue)
        # Additions only add paths, so an illegal pair stays illegal until its common neighbours change.
        if graph.common(u, v) == common and graph.can_add(u, v):
            graph.toggle(u, v)
            offer(u, graph.adjacent[v])
            offer(v, graph.adjacent[u])


def _step_backward(graph: StarGraph, scores: EdgeScores, sample: int, required: set[frozenset[int]]) -> bool:
    """Returns whether any edge was removed."""
    gains: dict[tuple[int, int], float] = {}

    def review(edges: list[tuple[int, int]]) -> None:
        for u, v in edges:
            removable = frozenset((u, v)) not in required and graph.can_remove(u, v)
            gains[u, v] = scores.gains(u, [v], graph.common(u, v), sample)[0] if removable else math.inf

    review(graph.edges())
    before = len(gains)
    while gains and gains[worst := min(gains, key=gains.__getitem__)] <= 0:
        graph.toggle(*worst)
        del gains[worst]
        # The edge lay in one clique only, so no edge outside that clique is affected.
        clique = graph.common(*worst) | 1 << worst[0] | 1 << worst[1]
        review([(u, v) for u, v in gains if clique >> u & clique >> v & 1])
    return len(gains) < before
