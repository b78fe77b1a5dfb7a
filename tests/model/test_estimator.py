import pickle

import numpy as np
import pandas as pd
import pytest
from sklearn.base import clone
from sklearn.exceptions import NotFittedError

from odmgm_core import ODMGM, MixedGraph, ODMGMError, ODMGMWarning, Search
from tests.made_up import CONTINUOUS, PAPER, rows


@pytest.fixture(scope="module")
def model():
    return ODMGM(PAPER).fit(rows(200))


def test_it_follows_scikit_learns_conventions(model):
    fresh = clone(model).set_params(seed=5, search=Search(method="forest"))
    assert fresh.get_params()["graph"] == PAPER
    with pytest.raises(NotFittedError):
        fresh.test(rows(3))
    assert fresh.fit(rows(50)) is fresh
    pd.testing.assert_frame_equal(pickle.loads(pickle.dumps(model)).test(rows(5)), model.test(rows(5)))


def test_later_changes_to_the_callers_frame_do_not_reach_the_model(model):
    reference = rows(200)
    other = ODMGM(PAPER).fit(reference)
    reference.loc[:, "a"] = 0.0
    pd.testing.assert_frame_equal(other.test(rows(5, seed=1)), model.test(rows(5, seed=1)))


def test_results_keep_a_repeated_index_and_ignore_column_order(model):
    cases = rows(4, seed=1)
    shuffled = cases[cases.columns[::-1]].assign(extra=1).set_axis(["x", "x", "y", "x"])
    pd.testing.assert_frame_equal(model.test(shuffled), model.test(cases).set_axis(shuffled.index))
    repeated = ODMGM(PAPER).fit(rows(200).set_axis([0] * 200))
    pd.testing.assert_frame_equal(repeated.test(cases), model.test(cases))


def test_no_cases_give_no_lines_and_an_empty_case_gives_nan(model):
    assert list(model.test(rows(0))) == ["deviance", "p_model", "p_calibrated"]
    assert model.test(pd.DataFrame({name: [None] for name in PAPER.vertices})).isna().all(axis=None)


def test_levels_match_across_types_and_spellings():
    reference = rows(100).assign(b=lambda frame: (frame.b == "yes") * 3)
    model, cases = ODMGM(PAPER).fit(reference), reference[:10]
    respelled = cases.assign(b=cases.b.astype(float).astype(str), c=cases.c.str.upper().astype("category"))
    pd.testing.assert_frame_equal(model.test(respelled), model.test(cases))


def test_columns_may_be_named_by_numbers():
    frame = rows(100).set_axis(range(6), axis=1)
    assert (
        ODMGM().fit(frame).test(frame).deviance.tolist()
        == ODMGM().fit(rows(100)).test(rows(100)).deviance.tolist()
    )


def test_infinities_and_absent_columns_are_reported_and_taken_as_gaps(model):
    cases = rows(3, seed=1)
    expected = model.test(cases.assign(a=np.nan))
    for spoilt, message in (
        (cases.assign(a=np.inf), "3 entries.*infinite"),
        (cases.drop(columns="a"), 'no column "a"'),
    ):
        with pytest.warns(ODMGMWarning, match=message):
            pd.testing.assert_frame_equal(model.test(spoilt), expected)


def test_an_id_is_set_aside_with_a_warning():
    with pytest.warns(ODMGMWarning, match='"id" .looks like an ID'):
        assert "id" not in ODMGM().fit(rows(50).assign(id=range(50))).graph_.vertices


@pytest.mark.parametrize(
    ("settings", "reference", "message"),
    [
        ({}, np.zeros((5, 2)), "pandas DataFrame"),
        ({}, rows(1), "untestable: it has 1 row"),
        ({}, rows(1).loc[[0] * 30], "its 30 rows are identical"),
        ({}, rows(0), "untestable"),
        ({}, rows(9)[["a", "a"]], "More than one column"),
        ({"model": "linear"}, rows(9), "Choose from inhomogeneous, homogeneous, main-effects"),
        ({"seed": -1}, rows(9), "whole number"),
        ({"discrete": "b"}, rows(9), "list of names"),
        ({"discrete": ["z"]}, rows(9), 'names "z"'),
        ({"discrete": ["b"]}, rows(9), 'continuous column "c"'),
        ({"graph": PAPER, "discrete": ["b"]}, rows(9), "disagree"),
        ({"graph": MixedGraph([], ["q"])}, rows(9), 'The graph names "q"'),
    ],
)
def test_bad_input_is_refused_with_its_cause(settings, reference, message):
    with pytest.raises(ODMGMError, match=message):
        ODMGM(**settings).fit(reference)


def test_rows_drawn_from_a_fit_are_like_its_reference():
    reference = rows(20_000)
    drawn = ODMGM(PAPER).fit(reference).sample(20_000, seed=1).astype({"b": str, "c": str})

    def summary(frame):
        cells = frame.groupby(["b", "c"])
        return np.column_stack(
            [cells.size() / len(frame), cells[["d", "e"]].mean(), cells.e.std(), cells.d.corr(frame.e)]
        )

    np.testing.assert_allclose(summary(drawn), summary(reference), atol=0.1)


def test_true_and_false_match_one_and_zero_and_another_coding_is_reported():
    reference = rows(100).assign(b=lambda frame: frame.b == "yes")
    coded = reference.assign(b=reference.b.astype(int))
    for fitted, tested in ((reference, coded), (coded, reference)):
        model = ODMGM(PAPER).fit(fitted)
        pd.testing.assert_frame_equal(model.test(tested), model.test(fitted))
    with pytest.warns(ODMGMWarning, match='No level of "b"'):
        model.test(rows(20))


def test_a_reference_full_of_copies_is_reported():
    with pytest.warns(ODMGMWarning, match="40 of 80 rows repeat"):
        ODMGM().fit(pd.concat([rows(40, CONTINUOUS)] * 2))
