import re

import numpy as np
import pandas as pd
import pytest
from scipy import stats

from dashboard.samples import open_sample
from odmgm_core.analysis.case import Case, outlying_cases
from odmgm_core.analysis.study import Study
from odmgm_core.analysis.summary import case_headline
from odmgm_core.graphs.files import StoredGraph
from odmgm_core.model.options import Options
from odmgm_core.tables.cases import typed_case
from tests.made_up import CONTINUOUS, PAPER, blanked, classes, rows, study


def typed(analysed, **values):
    data = typed_case(values, analysed.dataset)
    return Case(analysed, data, analysed.test_cases(data), 0)


@pytest.mark.parametrize(
    "options",
    [
        Options(),
        Options(model="homogeneous"),
        Options(model="main-effects", statistic="combined", robust=True),
    ],
)
def test_terms_by_variable_and_by_clique_sum_to_the_deviance(options):
    frame = classes({"x": 80, "y": 60})
    frame.loc[0, "a"] = 50
    analysed = study(blanked(frame, 0.08), options=options)
    result = analysed.result(baseline=False)
    for row in range(0, 140, 14):
        for k, name in enumerate(result.classes):
            explanation = Case(analysed, analysed.dataset, result, row).explanation(name)
            sums = (explanation.terms.term.sum(), explanation.cliques.term.sum(), explanation.deviance)
            assert sums == pytest.approx([result.tests[k].deviance[row]] * 3)


@pytest.fixture(scope="module")
def separated():
    """Each level leaves a clear mark on the measurements, so that a wrong one can be told."""
    frame = rows(1030)
    frame["a"] += 6 * (frame.b == "yes")
    frame["d"] += 6 * (frame.b == "yes") + 6 * (frame.c == "yes")
    frame["e"] += 6 * (frame.c == "yes")
    frame["g"] = np.random.default_rng(0).normal(8 * (frame.f == "yes"))
    return study(frame[:1000], options=Options(draws=100)), frame[1000:]


@pytest.mark.parametrize("column", "abcdefg")
def test_one_altered_value_is_the_first_reason(separated, column):
    analysed, cases = separated
    first = []
    for _, case in cases.iterrows():
        # A measurement moves away from the other level's mean, where either value could be wrong.
        level = {"a": "b", "d": "b", "e": "c", "g": "f"}.get(column)
        altered = (
            case[column] + (8 if case[level] == "yes" else -8)
            if level
            else {"yes": "no", "no": "yes"}[case[column]]
        )
        first.append(typed(analysed, **{**case, column: altered}).explanation("all rows").reasons[0].variable)
    assert first.count(column) >= 27


def test_a_reason_gives_the_comparison_group_and_the_prediction_interval():
    frame = rows(400)
    analysed = study(frame, graphs={"all rows": StoredGraph(PAPER)})
    group = frame.a[frame.b == "yes"]
    low, high = stats.t.interval(
        0.95, len(group) - 1, group.mean(), group.std() * np.sqrt(1 + 1 / len(group))
    )
    (reason,) = typed(analysed, a=25, b="yes").reasons("all rows")[:1]
    found = re.fullmatch(
        rf"a is 25; among the {len(group)} rows of the table with b = yes, (.+) to (.+) is expected", reason
    )
    assert [float(end) for end in found.groups()] == pytest.approx([low, high], abs=0.06)


def test_a_reason_is_in_the_users_units_after_a_transform():
    frame = pd.DataFrame({"dose": np.exp(np.random.default_rng(0).normal(5, 0.5, 3000))})
    (reason,) = typed(Study(study(frame).project.with_columns(["dose"], transform="log")), dose=5000).reasons(
        "all rows"
    )
    value, low, high = map(
        float, re.fullmatch(r"dose is (\d+); .*, (.+) to (.+) is expected", reason).groups()
    )
    assert (value, low, high) == pytest.approx((5000, np.exp(5 - 0.98), np.exp(5 + 0.98)), rel=0.05)


def test_a_level_that_the_class_lacks_is_named():
    case = typed(study(pd.DataFrame({"blood": ["A", "B"] * 40})), blood="AB")
    assert case.reasons("all rows") == ["no row of the table has blood = AB (0 of 80)"]


def test_exclusion_from_every_class_and_too_few_rows_are_results_of_their_own():
    far = {"a": 99, "d": 99}
    assert (
        case_headline(typed(study(classes({"x": 50, "y": 50})), **far).result, 0)
        == "Excluded from every class."
    )
    assert case_headline(typed(study(classes({"x": 50, "y": 50, "z": 8})), **far).result, 0) == (
        "Excluded from every class that can be judged. Too few rows to judge z."
    )


def test_a_wild_measurement_is_not_blamed_on_a_level():
    frame = rows(400)
    frame["a"] *= np.where(frame.b == "yes", 3, 1)
    case = typed(study(frame), a=-200, b="no")
    assert [reason.split(";")[0] for reason in case.reasons("all rows")] == ["a is -200"]


def test_an_own_row_that_only_its_folds_graph_excludes_is_explained_by_that_graph():
    analysed = Study(open_sample("heart"))
    cases = outlying_cases(analysed, analysed.dataset, analysed.result(baseline=False), 99)
    (case,) = [case for case in cases if case.id == "4"]
    assert case.table().set_index("tested_class").p_model[case.own_class] > 0.2
    assert case.reasons(case.own_class)[0].startswith("under the graph learned without this row")
    assert case.comparison(case.own_class).ranked_at > 2 * case.comparison(case.own_class).deviance


def test_reasons_count_only_the_rows_that_they_say():
    frame = rows(200, CONTINUOUS).assign(g=["lone"] + ["far"] * 29 + ["usual"] * 170)
    frame.loc[1:29, "z"] += 30
    for robust, row, text in (
        (False, 0, "no other row of the table has"),
        (True, 1, "that the robust fit kept has g = far"),
    ):
        analysed = study(frame, options=Options(robust=robust))
        case = Case(analysed, analysed.dataset, analysed.result(baseline=False), row)
        assert any(text in reason for reason in case.reasons("all rows"))


def test_a_wild_value_does_not_give_its_neighbours_impossible_ranges():
    frame = rows(400, CONTINUOUS)
    case = typed(study(frame), **{**frame.iloc[0], "y": 500})
    assert [reason.split(";")[0] for reason in case.reasons("all rows")] == ["y is 500"]
