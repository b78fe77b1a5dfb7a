from itertools import combinations

from odmgm_core.graphs.edits import Edit
from odmgm_core.graphs.moves import StarGraph, members


def test_a_move_is_legal_exactly_when_it_leaves_the_graph_decomposable(
    decomposable_graphs, decomposable_by_definition
):
    outcomes = set()
    for graph in decomposable_graphs:
        star = StarGraph(graph, graph.vertices)
        for (u, a), (v, b) in combinations(enumerate(graph.vertices), 2):
            present = graph.has_edge(a, b)
            edit = Edit(remove=((a, b),)) if present else Edit(add=((a, b),))
            legal = decomposable_by_definition(edit.applied_to(graph))
            allows = star.can_remove if present else star.can_add
            assert allows(u, v) == allows(v, u) == legal
            outcomes.add((present, legal))
    assert len(outcomes) == 4


def test_additions_in_bulk_are_the_legal_ones_with_their_common_neighbours(decomposable_graphs):
    for graph in decomposable_graphs:
        names, star = graph.vertices, StarGraph(graph, graph.vertices)
        for u, a in enumerate(names):
            found = {
                v: {names[w] for w in members(common)}
                for common, partners in star.additions(u, (1 << len(names)) - 1)
                for v in partners
            }
            assert found == {
                v: graph.neighbours[a] & graph.neighbours[b]
                for v, b in enumerate(names)
                if star.can_add(u, v)
            }
        assert star.to_graph() == graph
