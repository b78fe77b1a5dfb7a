from itertools import combinations

import numpy as np

from odmgm_core.graphs.decomposability import is_decomposable
from odmgm_core.graphs.edits import Edit, repair, replay
from odmgm_core.graphs.mixed_graph import MixedGraph
from odmgm_core.graphs.unchecked import UncheckedGraph


def toggled(graph, pair):
    return Edit(remove=(pair,)) if graph.has_edge(*pair) else Edit(add=(pair,))


def test_no_sequence_of_edits_leaves_a_graph_that_is_not_decomposable(decomposable_by_definition):
    rng = np.random.default_rng(0)
    pairs = list(combinations("abcxyz", 2))
    for _ in range(20):
        start = graph = MixedGraph(list("abc"), list("xyz"))
        edits = []
        for _ in range(30):
            chosen = [pairs[i] for i in rng.choice(len(pairs), rng.integers(1, 4), replace=False)]
            cut = rng.integers(len(chosen) + 1)
            edit = Edit(tuple(chosen[:cut]), tuple(chosen[cut:]))
            edits.append(edit)
            legal = decomposable_by_definition(edit.applied_to(graph))
            graph, skipped = replay(graph, [edit])
            assert bool(skipped) != legal
            assert decomposable_by_definition(graph)
        assert replay(start, edits)[0] == graph


def test_an_edit_that_names_a_lost_variable_is_skipped(paper_graph):
    lost, fine = Edit(add=(("a", "gone"),)), Edit(remove=(("a", "b"),))
    assert replay(paper_graph, [lost, fine]) == (paper_graph.changed(remove=fine.remove), (lost,))


def test_a_repair_makes_the_edit_legal_keeps_it_and_has_nothing_to_spare(decomposable_graphs):
    repaired = 0
    for graph in decomposable_graphs:
        for pair in combinations(graph.vertices, 2):
            edit = toggled(graph, pair)
            edited, further = edit.applied_to(graph), repair(graph, edit)
            if is_decomposable(edited):
                assert further == Edit()
                continue
            repaired += 1
            mended = further.applied_to(edited)
            assert is_decomposable(mended)
            assert mended.has_edge(*pair) != graph.has_edge(*pair)
            for spare in further.add + further.remove:
                assert not is_decomposable(toggled(mended, spare).applied_to(mended))
    assert repaired > 200


def test_any_graph_can_be_repaired_by_additions_alone(random_graphs):
    for graph in random_graphs:
        further = repair(graph, Edit())
        assert not further.remove
        assert is_decomposable(further.applied_to(graph))


def test_a_repair_never_adds_a_forbidden_edge():
    chain = MixedGraph(continuous=list("abcd"), edges=["ab", "bc", "cd"])
    closing = Edit(add=(("a", "d"),))
    assert repair(chain, closing, [("c", "a")]) == Edit(add=(("b", "d"),))
    further = repair(chain, closing, [("a", "c"), ("b", "d")])
    assert not further.add
    assert len(further.remove) == 1


def test_a_forbidden_path_is_repaired_by_joining_its_ends():
    graph = UncheckedGraph(["a", "b"], ["x"], ["ax", "xb"])
    assert str(repair(graph, Edit())) == "add a – b"


def test_a_removal_is_repaired_by_further_removals_where_those_are_fewer():
    # Without u – v, the groups abc and xyz would have to be joined by nine edges.
    graph = MixedGraph(
        continuous=list("uvabcxyz"), edges=[*combinations("uvabc", 2), *combinations("uvxyz", 2)]
    )
    further = repair(graph, Edit(remove=(("u", "v"),)))
    assert (len(further.add), len(further.remove)) == (0, 3)
