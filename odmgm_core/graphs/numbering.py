"""Maximum cardinality search, and the sequence of cliques that a perfect numbering gives."""

from dataclasses import dataclass

from odmgm_core.graphs.unchecked import UncheckedGraph


@dataclass(frozen=True)
class Clique:
    """A maximal complete set: the separator, which earlier cliques hold too, and the new vertices."""

    separator: tuple[str, ...]
    residual: tuple[str, ...]

    @property
    def members(self) -> tuple[str, ...]:
        return self.separator + self.residual


def maximum_cardinality_search(graph: UncheckedGraph) -> dict[str, tuple[str, ...]]:
    """Number the vertices, and map each, in that order, to its parents: its neighbours numbered earlier.

    The next vertex is the one with most numbered neighbours. Discrete vertices go first, and ties go to
    the vertex listed first. The graph is decomposable exactly when every set of parents is complete.
    """
    parents: dict[str, list[str]] = {vertex: [] for vertex in graph.vertices}
    numbered: dict[str, tuple[str, ...]] = {}
    for group in (graph.discrete, graph.continuous):
        waiting = list(group)
        while waiting:
            vertex = max(waiting, key=lambda candidate: len(parents[candidate]))
            waiting.remove(vertex)
            numbered[vertex] = tuple(parents[vertex])
            for neighbour in graph.neighbours[vertex]:
                parents[neighbour].append(vertex)
    return numbered


def clique_sequence(parents: dict[str, tuple[str, ...]]) -> tuple[Clique, ...]:
    """The cliques of a perfect numbering, in an order with the running intersection property.

    A vertex whose parents are the whole of a clique so far joins that clique; any other starts a new one.
    """
    cliques: list[Clique] = []
    position: dict[frozenset[str], int] = {}
    for vertex, earlier in parents.items():
        index = position.pop(frozenset(earlier), len(cliques))
        if index == len(cliques):
            cliques.append(Clique(earlier, (vertex,)))
        else:
            cliques[index] = Clique(cliques[index].separator, (*cliques[index].residual, vertex))
        position[frozenset(cliques[index].members)] = index
    return tuple(cliques)
