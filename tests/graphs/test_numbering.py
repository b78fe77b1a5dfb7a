import networkx as nx

from odmgm_core.graphs.independence import running_intersection
from odmgm_core.graphs.mixed_graph import MixedGraph


def test_the_papers_example_gets_the_papers_numbering(paper_graph):
    assert paper_graph.numbering == tuple("cbfdea")
    assert [paper_graph.parents(name) for name in "dea"] == [("c", "b"), ("c", "d"), ("b",)]


def test_ties_go_to_the_vertex_listed_first():
    assert MixedGraph(["z", "a"], ["y", "b"]).numbering == ("z", "a", "y", "b")


def test_the_numbering_is_perfect_with_the_discrete_vertices_first(decomposable_graphs):
    for graph in decomposable_graphs:
        order = graph.numbering
        assert sorted(order) == sorted(graph.vertices)
        assert set(order[: len(graph.discrete)]) == set(graph.discrete)
        for position, name in enumerate(order):
            assert graph.parents(name) == tuple(v for v in order[:position] if graph.has_edge(v, name))
            assert graph.is_complete(graph.parents(name))


def test_the_cliques_are_the_maximal_complete_sets(decomposable_graphs):
    for graph in decomposable_graphs:
        expected = sorted(map(sorted, nx.find_cliques(graph.to_networkx())))
        assert sorted(sorted(clique.members) for clique in graph.cliques) == expected


def test_the_cliques_have_the_running_intersection_property(decomposable_graphs):
    for graph in decomposable_graphs:
        cliques, seen = graph.cliques, set()
        for position, (clique, host) in enumerate(zip(cliques, running_intersection(cliques), strict=True)):
            assert set(clique.separator) == seen & set(clique.members)
            if clique.separator:
                assert host < position
                assert set(clique.separator) <= set(cliques[host].members)
            assert set(clique.separator) <= set(graph.discrete) or set(clique.residual) <= set(
                graph.continuous
            )
            seen |= set(clique.members)


def test_the_continuous_part_holds_the_discrete_parents_and_no_other_discrete_vertex(paper_graph):
    assert paper_graph.continuous_part() == MixedGraph(list("cb"), list("ade"), paper_graph.edges)
