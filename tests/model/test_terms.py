import numpy as np
import pandas as pd
import pytest

from odmgm_core import ODMGM, MixedGraph
from odmgm_core.model.regression import MODELS
from tests.made_up import CONTINUOUS, DISCRETE, PAPER, blanked, rows
from tests.slow_model import slow_terms


def thin(size, seed):
    """Rows with rare third levels, so that some cells are thin and some empty."""
    frame, rng = rows(size, seed=seed), np.random.default_rng(seed)
    for name in ("b", "c"):
        frame.loc[rng.random(size) < 0.1, name] = "rare"
    return frame


TABLES = {
    "mixed": (PAPER, rows(60), rows(8, seed=1)),
    "thin cells": (PAPER, thin(30, 2), pd.concat([thin(14, 3), rows(2).assign(b="new")], ignore_index=True)),
    "gaps": (PAPER, blanked(rows(70), 0.12), blanked(rows(12, seed=1), 0.25, seed=1)),
    "continuous": (CONTINUOUS, rows(20, CONTINUOUS), rows(6, CONTINUOUS, seed=1)),
    "fewer rows than parents need": (CONTINUOUS, rows(3, CONTINUOUS), rows(4, CONTINUOUS, seed=1)),
    "discrete": (DISCRETE, rows(25, DISCRETE), rows(8, DISCRETE, seed=1)),
}


@pytest.mark.parametrize("model", MODELS)
@pytest.mark.parametrize("kind", TABLES)
def test_terms_equal_a_slow_refit(kind, model):
    graph, reference, cases = TABLES[kind]
    fitted = ODMGM(graph, model=model).fit(reference)
    slow = cases.apply(lambda case: slow_terms(reference, case, graph, model), axis=1)
    np.testing.assert_allclose(fitted.terms(cases), slow, rtol=1e-7, atol=1e-9)
    np.testing.assert_allclose(fitted.test(cases).deviance, slow.sum(axis=1), rtol=1e-7)
    assert (slow.fillna(0) >= 0).all(axis=None)


@pytest.mark.parametrize("model", MODELS)
@pytest.mark.parametrize("kind", TABLES)
def test_own_rows_equal_a_slow_refit_without_them(kind, model):
    graph, reference, _ = TABLES[kind]
    chosen = reference.index[: 30 if kind == "thin cells" else 12]
    slow = [slow_terms(reference.drop(i), reference.loc[i], graph, model).sum() for i in chosen]
    np.testing.assert_allclose(
        ODMGM(graph, model=model).fit(reference).test_reference().deviance[chosen], slow, rtol=1e-7
    )


@pytest.mark.parametrize("column", ["d", "e"])
def test_a_typo_in_the_reference_is_excluded_with_the_deviance_of_a_refit(column):
    reference = rows(200).round(3)
    reference.loc[7, column] = 99999999
    own = ODMGM(PAPER).fit(reference).test_reference().loc[7]
    assert own.deviance == pytest.approx(
        slow_terms(reference.drop(7), reference.loc[7], PAPER).sum(), rel=1e-7
    )
    assert own.p_calibrated == 1 / 200
    assert ODMGM().fit(reference).test_reference().p_calibrated[7] <= 0.05


def test_a_new_blood_group_has_a_finite_deviance_and_is_recorded():
    model = ODMGM().fit(pd.DataFrame({"blood": ["A", "B"] * 50}))
    case = pd.DataFrame({"blood": ["AB"]})
    assert model.test(case).deviance[0] == pytest.approx(2 * (101 * np.log(101) - 100 * np.log(100)))
    assert model.fallbacks(case)[0] == "level not in the reference (blood)"


def test_a_far_case_in_a_cell_of_two_rows_is_excluded_through_the_fall_back():
    graph = MixedGraph(["g"], ["x", "y", "z"], ["gx", "gy", "gz", "xy", "xz", "yz"])
    reference = rows(100, CONTINUOUS).assign(g=["rare"] * 2 + ["common"] * 98)
    cases = pd.DataFrame({"g": "rare", "x": [0, 9], "y": [0, -9], "z": [0, 9]})
    model = ODMGM(graph).fit(reference)
    assert (model.test(cases).p_model <= 0.001).tolist() == [False, True]
    assert model.test(cases).p_calibrated[1] <= 0.05
    assert model.fallbacks(cases)[1] == "thin cell, variance pooled (x, y and z)"


def test_a_constant_and_a_sum_pass_conforming_cases_and_catch_others():
    def table(size, seed):
        frame = rows(size, CONTINUOUS, seed).round(1)
        return frame.assign(total=frame.x + frame.y, constant=5.0)

    model, cases = ODMGM().fit(table(300, 0)), table(300, 1)
    assert model.test(cases).notna().all(axis=None)
    assert 0.01 < (model.test(cases).p_calibrated <= 0.05).mean() < 0.1
    for broken in (cases.assign(constant=7.0), cases.assign(total=cases.total + 0.5)):
        assert (model.test(broken).p_calibrated <= 0.05).all()
    assert "variance at its floor" in model.fallbacks(cases)[0]


def test_25_rows_of_40_columns_run_with_a_sparse_graph():
    frame = pd.DataFrame(np.random.default_rng(0).normal(size=(35, 40))).add_prefix("x")
    model = ODMGM().fit(frame[:25])
    assert len(model.graph_.edges) < 0.15 * 40 * 39 / 2
    assert model.test(frame[25:]).notna().all(axis=None)


@pytest.mark.parametrize(("factor", "offset"), [(1e-9, 0), (1e9, 0), (1, 1e7)])
def test_units_and_offsets_change_nothing(factor, offset):
    def moved(frame):
        return frame.assign(**{name: frame[name] * factor + offset for name in PAPER.continuous})

    reference, cases = rows(300).round(2), rows(30, seed=1).round(2)
    plain, other = ODMGM().fit(reference), ODMGM().fit(moved(reference))
    assert other.graph_ == plain.graph_
    pd.testing.assert_frame_equal(other.test(moved(cases)), plain.test(cases), rtol=1e-6)


@pytest.mark.parametrize("graph", [None, CONTINUOUS])
def test_it_runs_where_no_row_is_complete(graph):
    rates = []
    for seed in range(8):
        reference, cases = rows(300, CONTINUOUS, seed, seed), rows(500, CONTINUOUS, seed + 99, seed)
        reference.loc[::2, "w"], reference.loc[1::2, "x"] = np.nan, np.nan
        model = ODMGM(graph).fit(reference)
        assert model.n_reference_ == 300
        assert model.terms(cases).notna().all(axis=None)
        rates.append((model.test(cases).p_calibrated <= 0.05).mean())
    # Above 5%: no row shows how the terms of w and x go together, so they are taken as independent.
    assert 0.03 < np.mean(rates) < 0.08


def test_a_variable_that_the_reference_never_saw_is_untestable_and_said_to_be():
    model, cases = ODMGM(PAPER).fit(rows(100).assign(d=np.nan)), rows(5, seed=1)
    assert model.terms(cases).isna().sum().to_dict() == dict.fromkeys("abcef", 0) | {"d": 5}
    assert "untestable (d)" in model.fallbacks(cases)[0]
    assert model.test(cases).notna().all(axis=None)
