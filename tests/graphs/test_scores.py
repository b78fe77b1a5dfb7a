"""Gains against the definition: f(S∪u∪v) + f(S) − f(S∪u) − f(S∪v), from determinants and counts."""

from itertools import combinations

import numpy as np
import pandas as pd
import pytest

from odmgm_core.graphs.evidence import edge_strengths, legal_additions, score_change
from odmgm_core.graphs.mixed_graph import MixedGraph
from odmgm_core.graphs.moves import mask_of
from odmgm_core.graphs.scores import EdgeScores
from odmgm_core.tables.encoding import Rows

DISCRETE, CONTINUOUS = list("abc"), list("xyz")
FLOORS = dict.fromkeys(CONTINUOUS, 1e-6)


def table(gaps=False):
    rng = np.random.default_rng(0)
    a = rng.integers(3, size=600)
    b, c = (rng.random(600) < 0.3 + 0.2 * a).astype(int), rng.integers(2, size=600)
    x = 50 + a + rng.normal(size=600) * (1 + b)
    y = 1e3 * (x * c + rng.normal(size=600))
    frame = pd.DataFrame({"a": a, "b": b, "c": c, "x": x, "y": y, "z": rng.normal(size=600) + 1e-5 * y})
    frame[DISCRETE] = frame[DISCRETE].astype(str).astype("category")
    for name in "bxz" if gaps else "":
        frame.loc[rng.random(600) < 0.1, name] = np.nan
    return frame


def cells_of(frame, names):
    return [cell for _, cell in frame.groupby(names, observed=True)] if names else [frame]


def saturated(frame, names, pooled):
    """Twice the log-likelihood of the saturated model on `names`, and its number of parameters."""
    continuous = [name for name in names if name in CONTINUOUS]
    cells = [cell[continuous].to_numpy() for cell in cells_of(frame, [v for v in names if v in DISCRETE])]
    q, n = len(continuous), len(frame)
    twice_loglik = 2 * sum(len(cell) * np.log(len(cell) / n) for cell in cells)
    centred = [cell - cell.mean(axis=0) for cell in cells]
    blocks = [np.vstack(centred)] if pooled else centred
    for block in blocks:
        twice_loglik -= len(block) * (
            np.linalg.slogdet(block.T @ block / len(block))[1] + q * np.log(2 * np.pi * np.e)
        )
    return np.array([twice_loglik, len(cells) - 1 + len(cells) * q + len(blocks) * q * (q + 1) / 2])


def slow_gain(frame, u, v, given, pooled=False, cost=None):
    frame = frame.dropna(subset=[u, v, *given])
    if u in DISCRETE and v in DISCRETE:
        assert set(given) <= set(DISCRETE)
    signed = [(1, [u, v]), (1, []), (-1, [u]), (-1, [v])]
    statistic, df = sum(sign * saturated(frame, [*given, *ends], pooled) for sign, ends in signed)
    if u in DISCRETE and v in DISCRETE:
        df = sum((cell[u].nunique() - 1) * (cell[v].nunique() - 1) for cell in cells_of(frame, list(given)))
    return statistic - (np.log(len(frame)) if cost is None else cost) * df


def fast_gain(scores, u, v, given, sample=0):
    position = scores.position
    return scores.gains(position[u], [position[v]], mask_of(position[name] for name in given), sample)[0]


QUESTIONS = [
    *[("a", "b", ""), ("c", "a", "b")],
    *[("a", "x", ""), ("x", "b", "a"), ("c", "y", "x"), ("b", "z", "cxy")],
    *[("x", "y", ""), ("z", "x", "y"), ("x", "y", "bc"), ("y", "z", "ax")],
]


@pytest.mark.parametrize("gaps", [False, True], ids=["complete", "gaps"])
@pytest.mark.parametrize("pooled", [False, True], ids=["inhomogeneous", "homogeneous"])
@pytest.mark.parametrize(("penalty", "cost"), [("bic", None), ("aic", 2), (7.5, 7.5)])
def test_gains_equal_the_definition(gaps, pooled, penalty, cost):
    frame = table(gaps)
    scores = EdgeScores(Rows.of(frame), FLOORS, pooled=pooled, penalty=penalty)
    for question in QUESTIONS:
        assert fast_gain(scores, *question) == pytest.approx(
            slow_gain(frame, *question, pooled, cost), abs=1e-4
        )


def test_each_later_sample_leaves_out_one_fold():
    frame, fold = table(gaps=True), np.arange(600) % 5
    scores = EdgeScores(Rows.of(frame), FLOORS, pooled=False, fold=fold)
    for sample in (0, 1, 5):
        for question in QUESTIONS:
            expected = slow_gain(frame[fold != sample - 1], *question)
            assert fast_gain(scores, *question, sample) == pytest.approx(expected, abs=1e-4)


def test_empty_levels_cost_no_degrees_of_freedom():
    frame = table()
    frame = frame[~((frame.b == "1") & (frame.a == "2"))]
    scores = EdgeScores(Rows.of(frame), FLOORS, pooled=False)
    assert fast_gain(scores, "a", "c", "b") == pytest.approx(slow_gain(frame, "a", "c", "b"), abs=1e-4)


def test_an_edge_that_makes_many_thin_cells_cannot_be_judged():
    scores = EdgeScores(Rows.of(table().head(40)), FLOORS, pooled=False)
    assert fast_gain(scores, "a", "x", "bc") == -np.inf


@pytest.mark.parametrize("pooled", [False, True])
def test_with_no_rows_no_edge_gains_or_loses_anything(pooled):
    scores = EdgeScores(Rows.of(table().head(0)), FLOORS, pooled=pooled)
    graph = MixedGraph(DISCRETE, CONTINUOUS, ["ab", "ax", "bx", "xy"])
    assert [entry.gain for entry in edge_strengths(graph, scores)] == [0] * 4
    assert not legal_additions(graph, scores)


def test_an_exact_sum_of_columns_gains_a_finite_amount_and_leaves_nothing_to_explain():
    frame = table().round(1)
    frame["z"] = frame.x + frame.y
    scores = EdgeScores(Rows.of(frame), dict.fromkeys(CONTINUOUS, 0.03), pooled=False)
    assert 0 < fast_gain(scores, "x", "z", "y") < 600 * 10
    assert fast_gain(scores, "a", "z", "xy") < 0


def slow_bic(frame, graph):
    fit = sum(
        saturated(frame, c.members, False) - saturated(frame, c.separator, False) for c in graph.cliques
    )
    return np.log(len(frame)) * fit[1] - fit[0]


def test_the_change_in_score_is_the_difference_of_two_bics():
    frame = table()
    scores = EdgeScores(Rows.of(frame), FLOORS, pooled=False)
    edges = ["", "ab ax bx cx cy ac bc xy", "ac cz yz cy", "xy yz xz ax", "ab bc bx xy", "ab ac bc az bz"]
    graphs = [MixedGraph(DISCRETE, CONTINUOUS, listed.split()) for listed in edges]
    bics = {graph: slow_bic(frame, graph) for graph in graphs}
    for before, after in combinations(graphs, 2):
        assert score_change(before, after, scores) == pytest.approx(bics[after] - bics[before], abs=1e-3)


def test_strengths_and_suggestions_are_what_the_edit_would_do_to_the_bic():
    frame = table()
    scores = EdgeScores(Rows.of(frame), FLOORS, pooled=False)
    graph = MixedGraph(DISCRETE, CONTINUOUS, ["ab", "ax", "bx", "xy"])
    bic = slow_bic(frame, graph)
    strengths, additions = edge_strengths(graph, scores), legal_additions(graph, scores)
    assert [entry.edge for entry in strengths if not entry.legal] == [("a", "b")]
    for entry in strengths:
        if entry.legal:
            assert entry.gain == pytest.approx(
                slow_bic(frame, graph.changed(remove=[entry.edge])) - bic, abs=1e-3
            )
    for entry in additions:
        assert entry.gain == pytest.approx(bic - slow_bic(frame, graph.changed(add=[entry.edge])), abs=1e-3)
    assert ("c", "y") not in [entry.edge for entry in additions]
    assert [entry.gain for entry in strengths] == sorted(entry.gain for entry in strengths)
    assert [entry.gain for entry in additions] == sorted((entry.gain for entry in additions), reverse=True)
