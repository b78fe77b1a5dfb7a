"""Random graphs, and the slow, obvious definition that the fast code is checked against."""

from itertools import combinations

import networkx as nx
import numpy as np
import pytest

from odmgm_core.graphs.mixed_graph import MixedGraph
from odmgm_core.graphs.unchecked import UncheckedGraph


def _by_definition(graph):
    """No set of vertices induces a cycle of four or more, or a forbidden path."""
    discrete = set(graph.discrete)
    for size in range(3, len(graph.vertices) + 1):
        for subset in map(set, combinations(graph.vertices, size)):
            degrees = {name: len(graph.neighbours[name] & subset) for name in subset}
            if not set(degrees.values()) <= {1, 2}:
                continue
            ends = {name for name in subset if degrees[name] == 1}
            cycle, path = size >= 4 and not ends, len(ends) == 2 and ends == subset & discrete
            if (cycle or path) and nx.is_connected(graph.to_networkx().subgraph(subset)):
                return False
    return True


@pytest.fixture(scope="session")
def decomposable_by_definition():
    return _by_definition


@pytest.fixture(scope="session")
def random_graphs():
    """Graphs of up to seven vertices, of all densities and mixes of types."""
    rng = np.random.default_rng(0)
    graphs = []
    for _ in range(500):
        names = rng.permutation(list("abcdefg"))[: rng.integers(1, 8)].tolist()
        cut, density = rng.integers(len(names) + 1), rng.uniform(0.15, 0.85)
        edges = [pair for pair in combinations(names, 2) if rng.random() < density]
        graphs.append(UncheckedGraph(names[:cut], names[cut:], edges))
    return graphs


@pytest.fixture(scope="session")
def decomposable_graphs(random_graphs):
    return [MixedGraph(g.discrete, g.continuous, g.edges) for g in random_graphs if _by_definition(g)]


@pytest.fixture(scope="session")
def paper_graph():
    return MixedGraph(list("cbf"), list("ade"), ["ab", "bc", "bd", "cd", "ce", "de"])
