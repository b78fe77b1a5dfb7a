"""What the data say about the edges of a given graph: strengths, suggestions and changes in score."""

from dataclasses import dataclass

from odmgm_core.graphs.mixed_graph import MixedGraph
from odmgm_core.graphs.moves import StarGraph, mask_of
from odmgm_core.graphs.scores import EdgeScores
from odmgm_core.graphs.unchecked import Edge


@dataclass(frozen=True)
class EdgeGain:
    """How much lower the score (BIC by default) is with the edge than without it."""

    edge: Edge
    gain: float
    legal: bool
    """Whether adding or removing this edge alone keeps the graph decomposable."""


def edge_strengths(graph: MixedGraph, scores: EdgeScores) -> list[EdgeGain]:
    """The edges, weakest first. One that cannot go alone is judged given its child's other parents."""
    star = StarGraph(graph, scores.names)
    found = []
    for edge in graph.edges:
        parent, child = edge if edge[0] in graph.parents(edge[1]) else edge[::-1]
        u, v = scores.position[parent], scores.position[child]
        legal = star.can_remove(u, v)
        others = mask_of(scores.position[name] for name in graph.parents(child)) & ~(1 << u)
        found.append(
            EdgeGain(edge, scores.gain_regardless(u, v, star.common(u, v) if legal else others), legal)
        )
    return sorted(found, key=lambda entry: entry.gain)


def legal_additions(graph: MixedGraph, scores: EdgeScores) -> list[EdgeGain]:
    """The edges that may be added and that the data can judge, best first."""
    star = StarGraph(graph, scores.names)
    found = [
        EdgeGain((scores.names[u], scores.names[v]), gain, True)
        for u in range(len(scores.names))
        if scores.varying >> u & 1
        for common, partners in star.additions(u, scores.varying & -1 << u)
        for v, gain in zip(partners, scores.gains(u, partners, common), strict=True)
        if gain > float("-inf")
    ]
    return sorted(found, key=lambda entry: -entry.gain)


def score_change(before: MixedGraph, after: MixedGraph, scores: EdgeScores) -> float:
    """The score of `after` less that of `before` (negative is better), summed over legal single steps."""
    star = StarGraph(before, scores.names)
    target = StarGraph(after, scores.names)
    waiting = sorted(set(star.edges()) ^ set(target.edges()))
    change = 0.0
    while waiting:
        for u, v in waiting:
            adding = not star.adjacent[u] >> v & 1
            if star.can_add(u, v) if adding else star.can_remove(u, v):
                change += (-1 if adding else 1) * scores.gain_regardless(u, v, star.common(u, v))
                star.toggle(u, v)
                waiting.remove((u, v))
                break
        else:
            # No direct route. One through the empty graph always exists.
            empty = MixedGraph(before.discrete, before.continuous)
            return score_change(before, empty, scores) + score_change(empty, after, scores)
    return change
