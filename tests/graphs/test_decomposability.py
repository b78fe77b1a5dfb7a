import pickle
from collections import Counter

import pytest

from odmgm_core.errors import ODMGMError
from odmgm_core.graphs.decomposability import find_witness, is_decomposable
from odmgm_core.graphs.mixed_graph import MixedGraph, NotDecomposableError
from odmgm_core.graphs.unchecked import UncheckedGraph


def test_the_check_agrees_with_the_definition(random_graphs, decomposable_by_definition):
    answers = [is_decomposable(graph) for graph in random_graphs]
    assert answers == [decomposable_by_definition(graph) for graph in random_graphs]
    assert min(Counter(answers).values()) > 100


def test_a_witness_is_a_chordless_cycle_or_a_forbidden_path(random_graphs):
    kinds = Counter()
    for graph in random_graphs:
        witness = find_witness(graph)
        assert (witness is None) == is_decomposable(graph)
        if witness is None:
            continue
        kinds[witness.kind] += 1
        induced = graph.subgraph(witness.vertices)
        assert len(induced.vertices) == len(witness.vertices)
        assert set(map(frozenset, induced.edges)) == set(map(frozenset, witness.edges))
        if witness.kind == "cycle":
            assert len(witness.vertices) >= 4
        else:
            assert len(witness.vertices) >= 3
            assert set(induced.discrete) == {witness.vertices[0], witness.vertices[-1]}
            # The learn page relies on this: a path is reported only in a triangulated graph.
            assert is_decomposable(UncheckedGraph(graph.vertices, (), graph.edges))
    assert min(kinds["cycle"], kinds["path"]) > 20


@pytest.mark.parametrize(
    ("discrete", "continuous", "edges", "words"),
    [
        ("abcd", "", ["ab", "bc", "cd", "da"], "the cycle a – b – c – d – a has no chord"),
        ("ab", "xy", ["ax", "xy", "yb"], "the forbidden path a – x – y – b"),
    ],
)
def test_a_graph_that_is_not_decomposable_is_refused_with_the_reason(discrete, continuous, edges, words):
    with pytest.raises(NotDecomposableError, match=words) as raised:
        MixedGraph(list(discrete), list(continuous), edges)
    assert str(pickle.loads(pickle.dumps(raised.value))) == str(raised.value)


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        ((["a"], ["a"]), "lists a more than once"),
        ((["a"], ["x"], [("a", "a")]), "two different variables"),
        ((["a"], ["x"], [("a", "y")]), "name y, not among the variables"),
        (("sex", ["x"]), "as lists of names"),
    ],
)
def test_a_malformed_graph_is_refused(arguments, words):
    with pytest.raises(ODMGMError, match=words):
        MixedGraph(*arguments)


def test_the_spelling_of_the_edges_does_not_matter():
    one, other = (
        MixedGraph(["a"], ["x", "y"], ["ax", "xy"]),
        MixedGraph(["a"], ["x", "y"], ["yx", "xa", "ax"]),
    )
    assert one == other
    assert hash(one) == hash(other)


def test_a_variable_that_changes_type_loses_its_edges(paper_graph):
    graph = paper_graph.on_variables(["b", "c", "d"], ["a", "e", "new"])
    assert set(map(frozenset, graph.edges)) == set(map(frozenset, ["ab", "bc", "ce"]))
    assert set(graph.vertices) == {"a", "b", "c", "d", "e", "new"}
