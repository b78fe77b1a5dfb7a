from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
from scipy import stats

from odmgm_core import ODMGM, ODMGMError, Search
from odmgm_core.analysis.intersections import intersections
from odmgm_core.analysis.memo import Memo
from odmgm_core.analysis.project import Rule
from odmgm_core.analysis.rates import rejection_rates
from odmgm_core.analysis.study import Study
from odmgm_core.analysis.summary import caveats, headline
from odmgm_core.graphs.edits import Edit
from odmgm_core.graphs.files import StoredGraph
from odmgm_core.model.options import Options
from tests.made_up import CONTINUOUS, PAPER, classes, rows, study, table

FRAME = classes({"x": 120, "y": 90, "z": 60})
P = ["deviance", "p_model", "p_calibrated"]


@pytest.fixture(scope="module")
def result():
    return study(FRAME).result()


def test_one_vs_all_equals_the_estimator_class_by_class(result):
    lines, data = result.long_table(), FRAME.drop(columns="class")
    for name in "xyz":
        own = FRAME["class"] == name
        model = ODMGM().fit(data[own])
        expected = pd.concat([model.test_reference(), model.test(data[~own])]).sort_index()
        np.testing.assert_allclose(lines[lines.tested_class == name][P], expected, rtol=1e-9)
    assert (lines.rejected == (lines.p_calibrated <= 0.05)).all()


def test_rates_and_intersections_equal_plain_counts(result):
    lines = result.long_table()
    for line in rejection_rates(result).itertuples():
        p = lines[(lines.tested_class == line.tested_class) & (lines.own_class == line.own_class)][
            f"p_{line.method}"
        ]
        interval = stats.binomtest((p <= 0.05).sum(), len(p)).proportion_ci(method="wilson")
        assert (line.n, line.rate, line.ci_low, line.ci_high) == pytest.approx(
            (len(p), (p <= 0.05).mean(), *interval)
        )
    plausible = {row: tuple(part.tested_class[~part.rejected]) for row, part in lines.groupby("row")}
    found = intersections(result, 99)
    assert {result.ids[row]: one.classes for one in found.largest for row in one.rows} == plausible
    assert found.set_sizes == {name: sum(name in names for names in plausible.values()) for name in "xyz"}
    none, one = (sum(len(names) == k for names in plausible.values()) for k in (0, 1))
    assert (
        f"{none} of 270 rows are plausible in no class, {one} in exactly one, and {270 - none - one} in"
        in headline(result)
    )


def test_the_baseline_keeps_its_level_on_unseen_rows_and_finds_far_ones():
    fresh = rows(1500, seed=9)
    analysed = study(classes({"x": 400}), cases=table(pd.concat([fresh, fresh[:50].assign(a=9, d=9, e=9)])))
    p = analysed.test_cases(analysed.cases, baseline=True).p_iforest[0]
    assert 0.025 <= (p[:1500] <= 0.05).mean() <= 0.075
    assert (p[1500:] <= 0.05).mean() > 0.8


def test_small_and_untestable_classes_are_named_and_left_out():
    frame = pd.concat(
        [classes({"large": 80, "small": 10, "lone": 1}), rows(1).loc[[0] * 25].assign(**{"class": "same"})]
    )
    result = study(frame).result(baseline=False)
    lines = result.long_table()
    verdicts = {name: set(part.verdict) for name, part in lines.groupby("tested_class")}
    assert verdicts == {
        "large": {"plausible", "excluded"},
        "small": {"too few rows"},
        "lone": {"untestable"},
        "same": {"untestable"},
    }
    small = lines[lines.tested_class == "small"]
    assert small.rejected.isna().all()
    assert small.p_model.notna().all()
    assert set(rejection_rates(result).tested_class) == set(intersections(result, 9).set_sizes) == {"large"}
    assert "Too few rows in small (10 rows)" in caveats(result)[0]
    assert "lone (1 row) and same (25 rows)" in caveats(result)[1]


@pytest.mark.parametrize(("size", "own", "others"), [(18, False, False), (19, False, True), (20, True, True)])
def test_a_class_needs_19_rows_and_20_for_its_own(size, own, others):
    lines = (
        study(classes({"x": size, "y": 30})).result(baseline=False).long_table().query("tested_class == 'x'")
    )
    assert lines.rejected.notna().tolist() == [own] * size + [others] * 30


def test_unlabelled_rows_are_cases_and_an_empty_row_has_no_data():
    frame = FRAME.copy()
    frame.loc[:9, "class"] = None
    frame.loc[20, list(PAPER.vertices)] = None
    lines = study(frame).result(baseline=False).long_table().query("tested_class == 'x'")
    expected = ODMGM().fit(frame[10:120].drop(columns="class")).test(frame[:10])
    np.testing.assert_allclose(lines[:10][P], expected, rtol=1e-9)
    assert lines.row[lines.verdict == "no data"].tolist() == ["21"]


def test_only_what_changed_is_worked_out_again():
    memo, steps = Memo(), []

    def work(**changes):
        steps.clear()
        result = study(FRAME, memo=memo, **changes).result(lambda doing, share: steps.append(doing))
        return list(steps), result.stacked("deviance")

    first, before = work()
    assert len(first) == 9
    assert work(rule=Rule(alpha=0.01, null="model"))[0] == []
    edited, after = work(edits={"y": (Edit(add=(("c", "f"),)),)})
    assert edited == ["Testing rows"]
    assert (before != after).any(axis=1).tolist() == [False, True, False]


def test_a_corrected_file_under_the_same_name_gives_new_results():
    memo, corrected = Memo(), FRAME.copy()
    corrected.loc[200, "a"] += 50
    before, after = (study(frame, memo=memo).result(baseline=False) for frame in (FRAME, corrected))
    assert after.tests[0].deviance[200] > before.tests[0].deviance[200] + 20


def test_edits_are_replayed_on_every_folds_graph():
    reference = study(FRAME, edits={"x": (Edit(add=(("c", "f"),)),)}).reference("x")
    assert not any(graph.has_edge("c", "f") for graph in reference.basis.fold_graphs)
    assert all(part.fitted.graph.has_edge("c", "f") for part in reference.calibration.parts)


def test_reusing_a_learned_graph_gets_a_note():
    assert study(FRAME, graphs={"x": StoredGraph(PAPER)}).notes() == []
    assert "was learned from data" in study(FRAME, graphs={"x": StoredGraph(PAPER, learned=True)}).notes()[0]


def test_a_change_of_type_says_which_graph_work_it_drops():
    kept, dropped = Edit(add=(("c", "f"),)), Edit(remove=(("a", "b"),))
    options = Options(search=Search(forbidden=[("a", "e")]))
    project = study(
        FRAME, edits={"x": (kept, dropped)}, graphs={"y": StoredGraph(PAPER)}, options=options
    ).project
    revised, lost = project.revised(project.with_columns(["a"], kind="ignored"))
    assert lost == [
        "Class y: the supplied edge b – a",
        "Class x: the edit “remove a – b”",
        "The forbidden edge a – e",
    ]
    assert revised.edits == {"x": (kept,)}
    assert Study(revised).graph("x").has_edge("c", "f")
    assert project.revised(project.with_columns(["a"], transform="none"))[1] == []


def test_screening_with_adjustment_finds_one_gross_outlier_among_5000_and_nothing_else():
    frame = rows(5000, CONTINUOUS)
    frame.loc[123, "z"] += 12
    plain, adjusted = (
        study(frame, rule=Rule(adjust=adjust)).result(baseline=False) for adjust in (False, True)
    )
    assert plain.null == "model"
    assert 200 < plain.long_table().rejected.sum() < 300
    assert adjusted.long_table().query("rejected").row.tolist() == ["124"]


def test_a_transform_reaches_new_cases_and_refuses_values_outside_its_domain():
    frame, cases = FRAME.assign(a=np.exp(FRAME.a)), rows(5, seed=7)
    logged = study(frame, cases=table(cases.assign(a=np.exp(cases.a)))).project.with_columns(
        ["a"], transform="log"
    )
    found, expected = (
        s.test_cases(s.cases).long_table() for s in (Study(logged), study(FRAME, cases=table(cases)))
    )
    np.testing.assert_allclose(found[P], expected[P], rtol=1e-7)
    spoilt = Study(replace(logged, cases=table(cases.assign(a=[1, 2, 0, 3, 4]))))
    with pytest.raises(ODMGMError, match='logarithm of "a" needs values above 0, but in row 3 it is 0'):
        spoilt.test_cases(spoilt.cases)


def test_the_memo_forgets_what_was_used_longest_ago():
    memo = Memo(budget=10)
    for key in "ab":
        memo.put(key, key, 4)
    memo.get("a")
    memo.put("c", "c", 4)
    assert [memo.get(key) for key in "abc"] == ["a", None, "c"]


def test_an_alpha_that_the_draws_cannot_reach_is_refused():
    with pytest.raises(ODMGMError, match="cannot reach alpha"):
        study(rows(50), options=Options(draws=100), rule=Rule(alpha=0.005)).result()


def test_the_robust_fit_lists_its_strays_and_says_what_they_may_cost():
    frame = classes({"x": 100})
    frame.loc[[3, 50], "a"] = 40
    analysed = study(frame, options=Options(robust=True))
    assert analysed.set_aside().row.tolist() == ["4", "51"]
    assert "set aside 2 of 100 rows" in analysed.notes()[0]
