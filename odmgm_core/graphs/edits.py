"""Changes that a person makes to a graph: replaying them, and making an illegal one legal."""

from collections.abc import Iterable
from dataclasses import dataclass
from itertools import combinations

from odmgm_core.errors import listing
from odmgm_core.graphs.decomposability import Witness, find_witness, is_decomposable
from odmgm_core.graphs.mixed_graph import MixedGraph
from odmgm_core.graphs.moves import StarGraph
from odmgm_core.graphs.unchecked import Edge, UncheckedGraph, edge_name


@dataclass(frozen=True)
class Edit:
    """Edges to add and to remove, as one step."""

    add: tuple[Edge, ...] = ()
    remove: tuple[Edge, ...] = ()

    @property
    def variables(self) -> frozenset[str]:
        return frozenset(end for edge in self.add + self.remove for end in edge)

    def applied_to(self, graph: UncheckedGraph) -> UncheckedGraph:
        """The edited graph, decomposable or not."""
        return UncheckedGraph(graph.discrete, graph.continuous, graph.edges).changed(self.add, self.remove)

    def __str__(self) -> str:
        steps = [("add", self.add), ("remove", self.remove)]
        return "; ".join(f"{verb} {listing(map(edge_name, edges))}" for verb, edges in steps if edges)


def replay(graph: MixedGraph, edits: Iterable[Edit]) -> tuple[MixedGraph, tuple[Edit, ...]]:
    """Apply the edits in turn. Returns the result, and the edits skipped because they were not legal."""
    skipped = []
    for edit in edits:
        if edit.variables.issubset(graph.vertices) and is_decomposable(edit.applied_to(graph)):
            graph = graph.changed(edit.add, edit.remove)
        else:
            skipped.append(edit)
    return graph, tuple(skipped)


def repair(graph: UncheckedGraph, edit: Edit, forbidden: Iterable[Edge] = ()) -> Edit:
    """The few further changes that make the graph decomposable after the edit.

    They are additions wherever those can do it, except that a removal is followed by further removals
    if those are fewer. None of them can be left out alone, though a smaller set may exist. `forbidden`
    edges are never added.
    """
    edited = edit.applied_to(graph)
    banned = {frozenset(edge) for edge in (*edit.remove, *forbidden)}
    wanted = {frozenset(edge) for edge in edit.add}
    # Chords that all meet in one end of the edit tend to be fewest, so try each end.
    ends = edited.in_order(edit.variables)[:2] or edited.vertices[:1]
    options = [_pruned(edited, _mended(edited, end, banned, wanted)) for end in ends]
    best = min(options, key=lambda option: (len(option.remove), len(option.add)), default=Edit())
    if edit.add or not edit.remove:
        return best
    every_pair = {frozenset(pair) for pair in combinations(edited.vertices, 2)}
    removals = [_pruned(edited, _mended(edited, end, every_pair, wanted)) for end in ends]
    return min([best, *removals], key=lambda option: len(option.add) + len(option.remove))


def _mended(
    graph: UncheckedGraph, hub: str, banned: set[frozenset[str]], wanted: set[frozenset[str]]
) -> UncheckedGraph:
    banned = set(banned)
    while witness := find_witness(graph):
        if chords := [chord for chord in _chords(graph, witness) if frozenset(chord) not in banned]:
            graph = graph.changed(add=[max(chords, key=lambda chord: hub in chord)])
        else:
            edge = max(witness.edges, key=lambda edge: (frozenset(edge) not in wanted, hub in edge))
            banned.add(frozenset(edge))
            graph = graph.changed(remove=[edge])
    return graph


def _chords(graph: UncheckedGraph, witness: Witness) -> list[Edge]:
    return [(a, b) for a, b in combinations(witness.vertices, 2) if not graph.has_edge(a, b)]


def _pruned(start: UncheckedGraph, mended: UncheckedGraph) -> Edit:
    """The edit from `start` to `mended`, less each change that decomposability can do without."""
    names = start.vertices
    star = StarGraph(MixedGraph(mended.discrete, mended.continuous, mended.edges), names)
    changes = sorted({*start.edges} ^ {*mended.edges})
    while True:
        needed = []
        for edge in changes:
            u, v = map(names.index, edge)
            if star.can_add(u, v) if start.has_edge(*edge) else star.can_remove(u, v):
                star.toggle(u, v)
            else:
                needed.append(edge)
        if needed == changes:
            added = tuple(edge for edge in mended.edges if edge in needed)
            return Edit(added, tuple(edge for edge in start.edges if edge in needed))
        changes = needed
