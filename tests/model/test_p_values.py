import os
import subprocess
import sys

import numpy as np
import pandas as pd
import pytest
from scipy import stats

from odmgm_core import ODMGM, MixedGraph
from odmgm_core.model.calibration import assign_folds
from tests.made_up import CONTINUOUS, DISCRETE, PAPER, blanked, rows


def false_alarms(
    p, graph=PAPER, size=150, repeats=25, spoil=lambda frame, seed: frame, given=True, **settings
):
    pooled, rates = "model" in settings, []
    for seed in range(repeats):
        frame = spoil(rows(size + 400, graph, seed, model_seed=seed, homogeneous=pooled), seed)
        model = ODMGM(graph if given else None, seed=seed, draws=2000, **settings).fit(frame[:size])
        rates.append((model.test(frame[size:])[p].dropna() <= 0.05).mean())
    return np.mean(rates)


@pytest.mark.parametrize(
    ("graph", "settings"),
    [(PAPER, {}), (CONTINUOUS, {}), (PAPER, {"model": "homogeneous"}), (PAPER, {"model": "main-effects"})],
)
def test_p_model_keeps_its_level_on_simulated_data(graph, settings):
    assert 0.035 <= false_alarms("p_model", graph, **settings) <= 0.065


def test_p_model_keeps_its_level_with_gaps():
    assert (
        0.035
        <= false_alarms("p_model", spoil=lambda frame, seed: blanked(frame, 0.15, seed), repeats=12)
        <= 0.065
    )


def test_p_model_of_one_measurement_is_students_t():
    reference, cases = rows(200, CONTINUOUS)[["w"]], pd.DataFrame({"w": [0.3, 1.0, 2.0, 2.7]})
    t = (cases.w - reference.w.mean()) / (reference.w.std() * np.sqrt(1 + 1 / 200))
    p = ODMGM(draws=400_000).fit(reference).test(cases).p_model
    np.testing.assert_allclose(p, 2 * stats.t.sf(abs(t), 199), rtol=0.06)


@pytest.mark.parametrize("statistic", ["deviance", "combined"])
def test_p_calibrated_keeps_its_level_where_p_model_does_not(statistic):
    def skewed(frame, seed):
        return frame.assign(**{name: np.exp(frame[name]) for name in PAPER.continuous})

    assert 0.03 <= false_alarms("p_calibrated", spoil=skewed, given=False, statistic=statistic) <= 0.06
    assert false_alarms("p_model", spoil=skewed, given=False, repeats=8) > 0.06


@pytest.mark.parametrize("absent", [["b", "c", "f"], ["d"], ["b", "d", "e"]])
def test_p_calibrated_keeps_its_level_for_cases_that_lack_columns(absent):
    def spoil(frame, seed):
        frame = blanked(frame, 0.1, seed)
        frame.loc[150:, absent] = np.nan
        return frame

    assert 0.03 <= false_alarms("p_calibrated", spoil=spoil, given=False, repeats=12) <= 0.065


def test_with_a_supplied_graph_a_case_is_ranked_among_the_left_out_rows():
    model = ODMGM(PAPER).fit(rows(80))
    own, found = model.test_reference(), model.test(rows(30, seed=1))
    np.testing.assert_allclose(
        found.p_calibrated, [(1 + (own.deviance >= d).sum()) / 81 for d in found.deviance]
    )
    np.testing.assert_allclose(own.p_calibrated, own.deviance.rank(ascending=False, method="max") / 80)


def test_with_a_learned_graph_each_fold_learns_its_own():
    reference = rows(90).round(1)
    fold, held_out = assign_folds(90, seed=0), pd.Series(np.nan, reference.index)
    models = [ODMGM().fit(reference[fold != k]) for k in range(5)]
    for k, model in enumerate(models):
        held_out[fold == k] = model.test(reference[fold == k]).deviance
    assert len({model.graph_ for model in models}) > 1
    model = ODMGM().fit(reference)
    found = model.test(rows(30, seed=1))
    np.testing.assert_allclose(found.p_calibrated, [(1 + (held_out >= d).sum()) / 91 for d in found.deviance])
    np.testing.assert_allclose(
        model.test_reference().p_calibrated, held_out.rank(ascending=False, method="max") / 90
    )


def test_a_case_with_a_gap_is_ranked_among_the_same_terms():
    reference, cases = rows(120), rows(40, seed=1)
    smaller = MixedGraph(["b", "c", "f"], ["a", "e"], ["ab", "bc", "ce"])
    with_gap = ODMGM(PAPER).fit(reference).test(cases.assign(d=np.nan))
    without = ODMGM(smaller).fit(reference.drop(columns="d")).test(cases)
    pd.testing.assert_frame_equal(with_gap.drop(columns="p_model"), without.drop(columns="p_model"))
    np.testing.assert_allclose(with_gap.p_model, without.p_model, atol=0.03)


def test_tied_scores_count_against_exclusion():
    own = ODMGM().fit(pd.DataFrame({"side": ["left", "right"] * 30})).test_reference()
    assert (own.p_model == 1).all()
    assert false_alarms("p_calibrated", DISCRETE, repeats=10) <= 0.06


@pytest.mark.parametrize("settings", [{}, {"model": "main-effects", "statistic": "combined"}])
def test_a_case_gets_the_same_numbers_alone_as_among_50(settings):
    model, cases = ODMGM(**settings).fit(blanked(rows(150), 0.05)), blanked(rows(50, seed=1), 0.1)
    cases.loc[3, "b"], cases.loc[4, "b"] = "new", "another"
    alone = pd.concat([model.test(cases[i : i + 1]) for i in range(12)])
    pd.testing.assert_frame_equal(alone, model.test(cases)[:12], check_exact=True)


def test_the_same_seed_gives_the_same_answer_in_another_process():
    code = (
        "from tests.made_up import *; from odmgm_core import ODMGM;"
        "print(ODMGM(seed=3).fit(blanked(rows(150), 0.1)).test(blanked(rows(20, seed=1), "
        "0.1)).to_csv(), end='')"
    )
    environment = os.environ | {"PYTHONHASHSEED": "7"}
    other = subprocess.run(
        [sys.executable, "-c", code], env=environment, capture_output=True, text=True, check=True
    )
    here = [
        ODMGM(seed=seed).fit(blanked(rows(150), 0.1)).test(blanked(rows(20, seed=1), 0.1)).to_csv()
        for seed in (3, 4)
    ]
    assert here[0] == other.stdout != here[1]


def test_the_combined_statistic_adds_the_deviance_with_no_edges():
    reference, cases, empty = rows(80), rows(30, seed=1), MixedGraph(PAPER.discrete, PAPER.continuous)
    plain = [ODMGM(graph).fit(reference) for graph in (PAPER, empty)]
    own, scores = sum(m.test_reference().deviance for m in plain), sum(m.test(cases).deviance for m in plain)
    found = ODMGM(PAPER, statistic="combined").fit(reference).test(cases)
    np.testing.assert_allclose(found.p_calibrated, [(1 + (own >= score).sum()) / 81 for score in scores])
    pd.testing.assert_frame_equal(
        found[["deviance", "p_model"]], plain[0].test(cases)[["deviance", "p_model"]]
    )


def test_the_robust_fit_sees_through_a_cluster_of_strays():
    def strays(size, seed):
        frame = rows(size, seed=seed)
        return frame.assign(a=frame.a + 12, d=frame.d - 12, e=frame.e + 12)

    reference = pd.concat([rows(450), strays(50, 1)], ignore_index=True)
    plain, robust = ODMGM().fit(reference), ODMGM(robust=True).fit(reference)
    assert (plain.test(strays(500, 2)).p_calibrated <= 0.05).mean() < 0.6
    assert (robust.test(strays(500, 2)).p_calibrated <= 0.05).mean() >= 0.95
    assert (robust.test(rows(2000, seed=3)).p_calibrated <= 0.05).mean() <= 0.075
    assert set(range(450, 500)) <= set(robust.set_aside_)
    assert len(robust.set_aside_) <= 55
    assert (robust.test_reference().p_calibrated[450:] <= 0.05).all()


@pytest.mark.parametrize("graph", [None, MixedGraph(["g"])])
def test_a_new_level_ranks_with_the_references_own_singletons(graph):
    reference = pd.DataFrame({"g": ["common"] * 70 + [f"rare {k}" for k in range(30)]})
    found = ODMGM(graph, discrete=["g"]).fit(reference).test(pd.DataFrame({"g": ["new"]}))
    assert found.p_calibrated[0] == pytest.approx(31 / 101)


def test_a_few_observed_values_lend_no_false_precision():
    reference = pd.DataFrame(
        {"g": ["a", "b"] * 1000, "x": np.r_[np.linspace(-1.5, 1.5, 20), [np.nan] * 1980]}
    )
    found = ODMGM(MixedGraph(["g"], ["x"])).fit(reference).test(pd.DataFrame({"g": "a", "x": [1.9, 9]}))
    assert found.p_calibrated[0] > 0.02
    assert found.p_calibrated[1] < 0.002


def test_the_robust_fit_keeps_all_rows_where_trimming_would_leave_only_identical_ones():
    assert (
        ODMGM(robust=True, discrete=[]).fit(pd.DataFrame({"x": [0] * 85 + list(range(5, 20))})).n_reference_
        == 100
    )
