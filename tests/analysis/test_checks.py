from dataclasses import replace

import numpy as np
import pandas as pd
import pytest

from odmgm_core import MixedGraph
from odmgm_core.analysis.checks.class_checks import all_checks, checks_table, class_checks
from odmgm_core.analysis.project import Project
from odmgm_core.analysis.study import Study
from odmgm_core.graphs.files import StoredGraph, read_graphs
from odmgm_core.model.options import Options
from odmgm_core.tables.reading import read_table
from tests.made_up import CONTINUOUS, PAPER, rows, study

SUPPLIED = {"graphs": {"all rows": StoredGraph(PAPER)}}


def checks(frame, **changes):
    return class_checks(study(frame, **changes), "all rows")


def first(frame, **changes):
    finding = checks(frame, **changes).findings[0]
    return finding.variable, finding.kind


@pytest.mark.parametrize("size", [40, 150, 1000, 20_000])
def test_clean_data_raise_no_alarm(size):
    for seed in range(2 if size > 1000 else 6):
        for graph in (PAPER, CONTINUOUS):
            found = checks(rows(size, graph, seed, seed).round(1)).findings
            assert [finding for finding in found if finding.kind != "thin cells" or size > 150] == []


@pytest.mark.parametrize("seed", range(3))
@pytest.mark.parametrize("column", PAPER.continuous)
def test_a_skewed_variable_is_named_first_and_its_logarithm_mends_it(column, seed):
    frame = rows(600, seed=seed, model_seed=seed)
    frame[column] = np.exp(frame[column] * 0.8)
    assert first(frame) == (column, "skew")
    assert "log" in checks(frame).findings[0].step
    logged = Study(study(frame).project.with_columns([column], transform="log"))
    assert class_checks(logged, "all rows").findings == []


def test_unequal_variances_are_named_first_where_the_model_pools_them():
    frame = rows(600, homogeneous=True)
    assert "prefers the homogeneous" in checks(frame, **SUPPLIED).model_upshot()
    frame["a"] *= np.where(frame.b == "yes", 3, 1)
    assert first(frame, options=Options(model="homogeneous")) == ("a", "unequal variance")
    assert checks(frame).findings == []
    assert "prefers the inhomogeneous" in checks(frame, **SUPPLIED).model_upshot()


def test_the_other_faults_are_each_named_first():
    frame, rng = rows(1000), np.random.default_rng(0)
    noise = rng.normal(size=1000)
    assert first(frame.assign(a=rng.standard_t(2.5, 1000))) == ("a", "heavy tails")
    assert first(frame.assign(a=frame.a.where(frame.index != 5, 999))) == ("a", "heavy tails")
    assert first(frame.assign(a=np.maximum(noise, 0))) == ("a", "pile-up")
    assert first(frame.assign(e=frame.d + 0.4 * frame.d**2 + noise), **SUPPLIED) == ("e", "curvature")
    assert first(frame.assign(e=frame.d + np.exp(frame.d / 2.5) * noise), **SUPPLIED) == (
        "e",
        "unequal variance",
    )
    assert first(frame.assign(a=noise * np.where(frame.f == "yes", 3, 1)), **SUPPLIED) == (
        "a",
        "unequal variance",
    )
    assert first(rows(20), **SUPPLIED)[1] == "thin cells"


def test_a_slight_fault_in_a_large_class_raises_no_alarm():
    frame = rows(20_000, CONTINUOUS)
    assert checks(frame.assign(w=np.exp(0.1 * frame.w))).findings == []


def test_r2_is_absent_without_continuous_parents_and_thin_and_empty_cells_are_marked():
    frame = rows(300)
    frame.loc[:2, ["b", "c"]] = ["rare", "no"]
    lines = checks_table(all_checks(study(frame, **SUPPLIED))).set_index(["variable", "cell"])
    assert lines.r2["a"].isna().all()
    assert lines.r2["e", "c = yes"] == pytest.approx(
        frame.query("c == 'yes'")[["d", "e"]].corr().iloc[0, 1] ** 2
    )
    assert lines.loc[("d", "b = rare, c = no"), ["n", "status", "fallback"]].tolist() == [
        3,
        "thin",
        "thin cell, variance pooled",
    ]
    assert lines.loc[("d", "b = rare, c = yes"), ["n", "status", "fallback"]].tolist() == [
        0,
        "empty",
        "empty cell, all rows used",
    ]


def test_the_level_check_counts_the_held_out_rows_that_the_papers_null_excludes():
    frame = rows(500)
    analysed = study(frame.assign(a=np.exp(frame.a), d=frame.d**3), **SUPPLIED)
    rate = (analysed.result(baseline=False).tests[0].p_model <= 0.01).mean()
    assert rate > 0.02
    assert f"At 1%, the paper's null would exclude {rate:.1%} of" in class_checks(
        analysed, "all rows"
    ).level.upshot(0.01)


def test_class_7_of_cover_type_has_the_papers_counts_and_r2(reference_data):
    folder = reference_data / "covertype"
    project = Project.of(read_table(folder / "covertype.csv"), "X55")
    analysed = Study(replace(project, graphs=read_graphs((folder / "graphs.json").read_bytes())))
    residuals = class_checks(analysed, "7").residuals

    def by_cell(name, field, parents):
        order = [residuals[name].regression.discrete.index(parent) for parent in parents]
        return {"".join(cell.levels[k] for k in order): field(cell) for cell in residuals[name].cells}

    assert by_cell("X1", lambda cell: len(cell.rows), ["X52", "X54"]) == {
        "00": 368,
        "01": 130,
        "10": 203,
        "11": 0,
    }
    for name, expected in {
        "X7": [0.174, 0.580, 0.396],
        "X8": [0.575, 0.405, 0.599],
        "X9": [0.992, 0.998, 0.988],
    }.items():
        found = by_cell(name, lambda cell: cell.r2, ["X52", "X53"])
        assert [found[cell] for cell in ("00", "10", "01")] == pytest.approx(expected, abs=5e-4)
    assert by_cell("X5", lambda cell: cell.r2, ["X11"]) == pytest.approx({"0": 0.011, "1": 0.258}, abs=5e-4)


def test_a_fault_in_one_cell_is_not_hidden_by_the_others():
    frame = rows(500)
    frame["a"] = np.where(frame.f == "yes", np.random.default_rng(0).gamma(3, size=500) + 20, frame.e + 9)
    graph = MixedGraph(["b", "c", "f"], ["a", "d", "e"], ["af"])
    texts = [finding.text for finding in checks(frame, graphs={"all rows": StoredGraph(graph)}).findings]
    assert any(text.startswith("In the cell (f = yes), a is skewed to the right") for text in texts)


def test_a_typo_among_rounded_values_is_no_pile_up():
    values = np.random.default_rng(0).normal(50, 2.3, 600).round()
    values[3] = 999
    assert first(pd.DataFrame({"x": values})) == ("x", "heavy tails")


def test_a_pile_is_named_in_the_users_units_and_an_empty_variable_is_not_passed():
    frame = pd.DataFrame(
        {
            "class": ["x"] * 200 + ["y"] * 30,
            "dose": np.maximum(np.random.default_rng(0).lognormal(2, 1, 230), 5),
        }
    )
    frame = frame.assign(dose=frame.dose[:200], side=["left", "right"] * 115)
    logged = Study(study(frame).project.with_columns(["dose"], transform="log"))
    assert class_checks(logged, "x").findings[0].text.endswith("of the rows have 5.")
    assert class_checks(logged, "y").upshot() == "Too few values to check the shape of dose."
