from itertools import pairwise

import networkx as nx
import numpy as np
import pytest

from odmgm_core.errors import ODMGMError
from odmgm_core.graphs.independence import factorisation, separation
from odmgm_core.graphs.mixed_graph import MixedGraph
from odmgm_core.model.simulation import CGModel


def separates(graph, first, second, given):
    rest = graph.subgraph(set(graph.vertices) - set(given)).to_networkx()
    return not any(nx.has_path(rest, a, b) for a in first for b in second)


def test_answers_come_with_a_real_path_or_a_separating_set_with_nothing_to_spare(random_graphs):
    rng, answers = np.random.default_rng(0), set()
    for graph in random_graphs:
        roles = rng.permutation([0, 1, 2, 3, 2, 0, 3][: len(graph.vertices)])
        first, second, given = (
            [v for v, r in zip(graph.vertices, roles, strict=True) if r == k] for k in range(3)
        )
        if not second:
            continue
        answer = separation(graph, first, second, given)
        answers.add((answer.independent, answer.separator is None))
        assert answer.independent == separates(graph, first, second, given)
        if answer.independent:
            assert set(answer.separator) <= set(given)
        else:
            assert answer.path[0] in first
            assert answer.path[-1] in second
            assert not set(answer.path) & set(given)
            assert all(graph.has_edge(*step) for step in pairwise(answer.path))
        assert (answer.separator is None) == any(graph.has_edge(a, b) for a in first for b in second)
        if answer.separator is not None:
            assert separates(graph, first, second, answer.separator)
            assert not any(
                separates(graph, first, second, set(answer.separator) - {v}) for v in answer.separator
            )
    assert len(answers) == 3


@pytest.mark.parametrize(
    ("sets", "words"),
    [((["a"], ["q"]), "does not have q"), ((["a"], ["e"], ["a"]), "share a"), (([], ["e"]), "at least one")],
)
def test_a_question_that_makes_no_sense_is_refused(paper_graph, sets, words):
    with pytest.raises(ODMGMError, match=words):
        separation(paper_graph, *sets)


def test_the_factorisation_gives_back_the_joint_distribution():
    graph = MixedGraph(list("abcdef"), edges=["ab", "bc", "bd", "cd", "be"])
    model = CGModel.random(graph)
    tables = ",".join("".join((*graph.parents(name), name)) for name in graph.vertices)
    joint = np.einsum(f"{tables}->abcdef", *(model.probabilities[name] for name in graph.vertices))

    def product(sets):
        result = 1
        for names in sets:
            result = result * joint.sum(
                tuple(i for i, v in enumerate("abcdef") if v not in names), keepdims=True
            )
        return result

    factors = factorisation(graph)
    assert factors.separators == (("b",), ("b",))
    np.testing.assert_allclose(product(factors.cliques) / product(factors.separators), joint)
