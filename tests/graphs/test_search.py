import os
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import networkx as nx
import numpy as np
import pandas as pd
import pytest

from odmgm_core.errors import ODMGMError
from odmgm_core.graphs import search as search_module
from odmgm_core.graphs.evidence import edge_strengths, legal_additions
from odmgm_core.graphs.mixed_graph import MixedGraph
from odmgm_core.graphs.scores import EdgeScores
from odmgm_core.graphs.search import Search, learn_graph
from odmgm_core.model.simulation import CGModel
from odmgm_core.tables.encoding import Rows

TRUTH = MixedGraph(list("abc"), list("vwxyz"), ["ab", "bc", "av", "bv", "vw", "bw", "wx", "cy", "yz"])


def scores_of(frame, penalty="bic"):
    rows = Rows.of(frame.astype(dict.fromkeys(frame.select_dtypes(exclude="number"), "category")))
    return EdgeScores(rows, dict.fromkeys(rows.continuous, 1e-6), pooled=False, penalty=penalty), rows


def learned(frame, **settings):
    search = Search(**settings)
    scores, rows = scores_of(frame, search.penalty)
    return learn_graph(scores, search.start(rows.discrete, rows.continuous), search)


@pytest.fixture(scope="module")
def sample():
    return CGModel.random(TRUTH).sample(5000)


def test_the_search_recovers_a_known_graph(sample):
    assert learned(sample) == TRUTH


def test_backward_steps_remove_an_edge_that_later_ones_explain(monkeypatch):
    # a and d share the causes b and c, and so are closer to each other than to either.
    b, c, *noise = np.random.default_rng(0).normal(size=(4, 5000))
    c = c + 0.2 * b
    frame = pd.DataFrame({"a": b + c + 0.5 * noise[0], "b": b, "c": c, "d": b + c + 0.5 * noise[1]})
    truth = MixedGraph(continuous=list("abcd"), edges=["ab", "ac", "bc", "bd", "cd"])
    assert learned(frame) == truth
    monkeypatch.setattr(search_module, "_step_backward", lambda *_: False)
    assert learned(frame).has_edge("a", "d")


@pytest.mark.parametrize("seed", range(5))
def test_no_single_legal_move_improves_the_result(seed):
    frame = CGModel.random(TRUTH, seed).sample(400, seed)
    graph, (scores, _) = learned(frame), scores_of(frame)
    assert all(entry.gain <= 0 for entry in legal_additions(graph, scores))
    assert all(entry.gain > 0 for entry in edge_strengths(graph, scores) if entry.legal)


def test_the_forest_has_no_cycle(sample):
    assert nx.is_tree(learned(sample, method="forest").to_networkx())


def test_the_forest_of_continuous_variables_is_the_tree_of_strongest_correlations():
    rng = np.random.default_rng(0)
    frame = pd.DataFrame(rng.normal(size=(2000, 7)) @ rng.normal(size=(7, 7)), columns=list("abcdefg"))
    best = nx.maximum_spanning_tree(nx.from_pandas_adjacency(frame.corr().abs()))
    assert learned(frame, method="forest") == MixedGraph(continuous=frame.columns, edges=best.edges)


def test_required_edges_stay_and_forbidden_ones_never_come(sample):
    graph = learned(sample, required=[("x", "z")], forbidden=[("w", "v")])
    assert graph.has_edge("x", "z")
    assert not graph.has_edge("v", "w")


def test_required_edges_bring_those_that_make_them_decomposable():
    assert Search(required=["av", "cv"]).start(TRUTH.discrete, TRUTH.continuous).has_edge("a", "c")


def test_a_heavier_penalty_gives_fewer_edges(sample):
    sizes = [len(learned(sample.head(500), penalty=penalty).edges) for penalty in (0, "bic", 1e6)]
    assert sizes[0] > sizes[1] > sizes[2] == 0


@pytest.mark.parametrize(
    ("settings", "words"),
    [
        ({"method": "greedy"}, "Unknown search"),
        ({"penalty": -1}, "number from 0 up"),
        ({"penalty": float("nan")}, "number from 0 up"),
        ({"required": ["ab"], "forbidden": ["ba"]}, "both required and forbidden"),
        ({"required": ["av", "cv"], "forbidden": ["ac"]}, "No decomposable graph"),
        ({"required": ["vw", "wx", "vx"], "method": "forest"}, "cannot hold"),
        ({"required": ["av", "cv"], "method": "forest"}, "cannot hold"),
        ({"required": ["aq"]}, "name q"),
        ({"forbidden": ["aq"]}, "name q"),
    ],
)
def test_impossible_settings_are_refused(settings, words):
    with pytest.raises(ODMGMError, match=words):
        Search(**settings).start(TRUTH.discrete, TRUTH.continuous)


def test_one_stray_level_does_not_cut_a_column_off(sample):
    clean = sample.head(2000)
    typo = clean.assign(b=["yse", *clean.b[1:]])
    assert learned(typo).neighbours["b"] == learned(clean).neighbours["b"] >= {"a", "c", "v"}


def test_constant_and_empty_columns_stay_isolated(sample):
    graph = learned(sample.assign(same="k", level=1.0, blank=np.nan))
    assert graph.subgraph(TRUTH.vertices) == TRUTH
    assert len(graph.edges) == len(TRUTH.edges)


def test_more_columns_than_rows_give_a_sparse_graph():
    noise = np.random.default_rng(0).normal(size=(25, 40))
    frame = pd.DataFrame({f"v{i}": (x > 0).astype(str) if i < 10 else x for i, x in enumerate(noise.T)})
    graph = learned(frame)
    assert len(graph.edges) < 2 * 40
    assert max(len(clique.members) for clique in graph.cliques) <= 5


TIES = """
import numpy as np, pandas as pd
from odmgm_core.graphs.edits import Edit, repair
from odmgm_core.graphs.scores import EdgeScores
from odmgm_core.graphs.search import Search, learn_graph
from odmgm_core.tables.encoding import Rows

x = np.random.default_rng(0).normal(size=200)
copies = {name: pd.Categorical((x > 0).astype(str)) for name in ["one", "two", "three", "four"]}
rows = Rows.of(pd.DataFrame(copies | dict.fromkeys(["five", "six", "seven", "eight"], x)))
scores = EdgeScores(rows, dict.fromkeys(rows.continuous, 0.01), pooled=False)
graph = learn_graph(scores, Search().start(rows.discrete, rows.continuous), Search())
print(graph.edges, graph.cliques, repair(graph, Edit(add=(("four", "eight"), ("three", "seven")))))
"""


def test_tied_scores_give_the_same_graph_in_every_process():
    def run(seed):
        environment = {**os.environ, "PYTHONHASHSEED": seed}
        return subprocess.check_output(
            [sys.executable, "-c", TIES], env=environment, cwd=Path(__file__).parents[2]
        )

    with ThreadPoolExecutor() as pool:
        first, second = pool.map(run, ["1", "2"])
    assert b"('one', 'two')" in first
    assert first == second
