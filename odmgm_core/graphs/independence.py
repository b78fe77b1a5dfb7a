"""What a graph says about the distribution: conditional independence, and how the density factorises."""

from collections.abc import Sequence
from dataclasses import dataclass

from odmgm_core.errors import ODMGMError, listing
from odmgm_core.graphs.mixed_graph import MixedGraph
from odmgm_core.graphs.numbering import Clique
from odmgm_core.graphs.unchecked import UncheckedGraph


@dataclass(frozen=True)
class Separation:
    """The answer to "is A independent of B given C?"."""

    path: tuple[str, ...]
    """A shortest path from A to B that avoids C. Empty when C separates them."""
    separator: tuple[str, ...] | None
    """A separating set with no vertex to spare: part of C if C separates. None if A and B are adjacent."""

    @property
    def independent(self) -> bool:
        return not self.path


def separation(
    graph: UncheckedGraph, first: Sequence[str], second: Sequence[str], given: Sequence[str] = ()
) -> Separation:
    """Whether every path from `first` to `second` passes through `given`.

    If so, the two sets are independent given the third: the global Markov property, which holds whether
    or not the graph is decomposable.

    >>> chain = UncheckedGraph(continuous=["x", "y", "z"], edges=[("x", "y"), ("y", "z")])
    >>> separation(chain, ["x"], ["z"]).path, separation(chain, ["x"], ["z"], ["y"]).independent
    (('x', 'y', 'z'), True)
    """
    named = [*dict.fromkeys(first), *dict.fromkeys(second), *dict.fromkeys(given)]
    if unknown := [name for name in named if name not in graph.neighbours]:
        raise ODMGMError(f"The graph does not have {listing(unknown)}. Choose among its variables.")
    if repeated := graph.in_order(name for name in named if named.count(name) > 1):
        raise ODMGMError(f"The three sets must not overlap, but they share {listing(repeated)}.")
    if not first or not second:
        raise ODMGMError("Choose at least one variable on each side of the question.")

    path = graph.shortest_path(first, second, given)
    # Dropping vertices from the end of the list first keeps as much of `given` as is useful.
    blocked = [*given, *(vertex for vertex in graph.vertices if path and vertex not in named)]
    if graph.shortest_path(first, second, blocked):
        return Separation(path, None)
    for vertex in blocked[::-1]:
        fewer = [other for other in blocked if other != vertex]
        if not graph.shortest_path(first, second, fewer):
            blocked = fewer
    return Separation(path, graph.in_order(blocked))


@dataclass(frozen=True)
class Factorisation:
    """The joint density is the product of the cliques' marginals, divided by that of the separators'."""

    cliques: tuple[tuple[str, ...], ...]
    separators: tuple[tuple[str, ...], ...]
    """Those that are not empty, each as often as it occurs."""


def factorisation(graph: MixedGraph) -> Factorisation:
    """The factorisation of a density that is Markov to the graph.

    >>> factorisation(MixedGraph(["a"], ["x", "y"], [("a", "x"), ("x", "y")]))
    Factorisation(cliques=(('a', 'x'), ('x', 'y')), separators=(('x',),))
    """
    cliques = graph.cliques
    return Factorisation(
        tuple(clique.members for clique in cliques),
        tuple(clique.separator for clique in cliques if clique.separator),
    )


def running_intersection(cliques: Sequence[Clique]) -> tuple[int | None, ...]:
    """For each clique, the position of the first earlier one that holds its whole separator.

    That there always is one is the running intersection property. An empty separator gets None.
    """
    return tuple(
        next(i for i, earlier in enumerate(cliques) if set(clique.separator) <= set(earlier.members))
        if clique.separator
        else None
        for clique in cliques
    )
