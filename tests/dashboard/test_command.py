import json
import subprocess
import sys
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from typer.testing import CliRunner

from dashboard.cli import command
from odmgm_core import ODMGM, Search
from odmgm_core.analysis.project import Rule
from odmgm_core.analysis.project_file import write_project
from odmgm_core.graphs.edits import Edit
from tests.made_up import classes, rows, study

FRAME = classes({"x": 60, "y": 40, "tiny": 2}).round(2)
P = ["deviance", "p_model", "p_calibrated"]


@pytest.fixture
def run(tmp_path, monkeypatch, quick_forests):
    monkeypatch.chdir(tmp_path)
    FRAME.to_csv("table.csv", index=False)
    return lambda *words: CliRunner().invoke(command, ["test", *map(str, words), "--out", "out/put"])


def output(name="tests.csv", **options):
    return pd.read_csv(Path("out/put") / name, **options)


def test_it_writes_the_five_files_and_says_what_it_read(run):
    done = run("table.csv", "--class", "class")
    assert done.exit_code == 0
    assert sorted(path.name for path in Path("out/put").iterdir()) == [
        "checks.csv",
        "graphs.json",
        "rates.csv",
        "report.html",
        "tests.csv",
    ]
    assert all(
        text in done.stdout
        for text in (
            "separated by commas",
            "Discrete: b, c and f",
            "plausible in no class",
            "Too few rows in tiny",
        )
    )
    tests = output(dtype={"rejected": str}, keep_default_na=False, na_values={"deviance": ""})
    assert (
        ",".join(tests)
        == "row,own_class,tested_class,deviance,p_model,p_calibrated,p_iforest,verdict,rejected,fallback"
    )
    assert tests.row.tolist() == np.repeat(range(1, 103), 3).tolist()
    assert set(zip(tests.verdict, tests.rejected, strict=True)) == {
        ("plausible", "False"),
        ("excluded", "True"),
        ("too few rows", ""),
    }
    assert list(output("rates.csv")) == [
        "tested_class",
        "own_class",
        "method",
        "n",
        "rate",
        "ci_low",
        "ci_high",
    ]
    assert list(output("checks.csv"))[:5] == ["tested_class", "variable", "cell", "n", "r2"]

    Path("out/put/graphs.json").rename("graphs.json")
    again = run("table.csv", "--class", "class", "--graphs", "graphs.json")
    assert "was learned from data" in again.stdout
    np.testing.assert_array_equal(output().deviance, tests.deviance)


def test_flags_reach_the_model_and_cases_are_matched_by_name(run):
    reference, cases = rows(80).round(2), rows(4, seed=1).round(2)
    reference.assign(a=np.exp(reference.a)).to_csv("table.csv", index=False)
    cases.assign(a=np.exp(cases.a), extra=1).drop(columns="e").iloc[:, ::-1].to_csv(
        "cases.csv", sep=";", decimal=",", index=False
    )
    flags = (
        "--cases cases.csv --ignore f --log a --model homogeneous --statistic combined --robust --seed "
        "3 --search forest"
    )
    done = run("table.csv", *flags.split())
    model = ODMGM(
        model="homogeneous", statistic="combined", robust=True, seed=3, search=Search(method="forest")
    )
    np.testing.assert_allclose(
        output()[P], model.fit(reference.drop(columns="f")).test(cases.assign(e=np.nan)), rtol=1e-7
    )
    assert 'The cases lack "e"' in done.stdout
    assert 'Left out "extra"' in done.stdout
    assert len(output("set_aside.csv")) == len(model.set_aside_)


def test_reading_flags_keep_a_region_called_na_and_drop_minus_999(run):
    pd.DataFrame({"region": ["NA", "EU"] * 15, "age": [-999, *range(20, 78, 2)]}).to_csv(
        "table.csv", index=False
    )
    run("table.csv", "--class", "region", "--not-missing", "NA", "--missing=-999", "--null", "model")
    tests = output(keep_default_na=False)
    assert set(tests.tested_class) == {"NA", "EU"}
    assert set(tests.row[tests.verdict == "no data"]) == {1}


@pytest.mark.parametrize(("column", "flags"), [("case id", []), ("exhibit", ["--id", "exhibit"])])
def test_cases_keep_their_own_ids_where_the_table_has_none(run, column, flags):
    rows(2).assign(**{column: ["K-7", "K-9"]}).to_csv("cases.csv", index=False)
    run("table.csv", "--ignore", "class", "--cases", "cases.csv", *flags)
    assert output().row.tolist() == ["K-7", "K-9"]


def test_it_runs_a_saved_project(run):
    saved = study(FRAME[:60], rule=Rule(alpha=0.2), edits={"x": (Edit(add=(("c", "f"),)),)})
    Path("work.odmgm").write_bytes(write_project(saved))
    assert run("work.odmgm").exit_code == 0
    columns = [*P, "p_iforest", "rejected"]
    np.testing.assert_allclose(
        output()[columns].astype(float), saved.result().long_table()[columns].astype(float)
    )
    assert ["c", "f"] in json.loads(Path("out/put/graphs.json").read_text())["graphs"]["x"]["edges"]
    assert "would drop part of the project" in run("work.odmgm", "--ignore", "f").stderr


def test_users_text_stays_text_in_the_files(run):
    tag = "<img src=x onerror=alert(1)></script>"
    frame = (
        FRAME[:60]
        .rename(columns={"a": tag})
        .assign(**{"class": "=1+1", "id": [f"@{tag}{k}" for k in range(60)]})
    )
    frame.to_csv("table.csv", index=False)
    run("table.csv", "--class", "class", "--id", "id")
    assert set(output().tested_class) == {"'=1+1"}
    assert output().row[0] == f"'@{tag}0"
    report = Path("out/put/report.html").read_text()
    assert "<img src=x" not in report
    assert "&lt;img src=x" in report


@pytest.mark.parametrize(
    ("words", "message"),
    [
        ("absent.csv", "cannot be read"),
        ("table.csv --class clas", 'Did you mean "class"?'),
        ("table.csv --class a", "looks like a measurement"),
        ("table.csv --alpha 5", "Alpha is 5"),
        ("table.csv --discrete a --ignore a", "more than one of"),
        ("table.csv --continuous b", "holds no numbers"),
        ("table.csv --log a", "needs values above 0"),
        ("table.csv --penalty cheap", "Choose bic, aic"),
        ("table.csv --class class --adjust", "is for screening"),
        ("table.csv --graphs table.csv", "not JSON"),
        ("table.csv --class class --graphs cycle.json", "forbidden path b – a – c"),
        ("table.csv --class class --graphs other.json", "There are graphs for z"),
        ("table.csv --cases cycle.json", "cycle.json"),
    ],
)
def test_bad_input_ends_in_one_message_and_writes_nothing(run, words, message):
    graph = {"discrete": ["b", "c"], "continuous": ["a"], "edges": [["a", "b"], ["a", "c"]]}
    for name, graphs in {"cycle": {"x": graph}, "other": {"z": graph | {"edges": []}}}.items():
        Path(f"{name}.json").write_text(json.dumps({"format": 1, "graphs": graphs}))
    done = run(*words.split())
    assert (done.exit_code, done.stderr.count("\n")) == (1, 1)
    assert message in done.stderr
    assert sorted(path.name for path in Path().iterdir()) == ["cycle.json", "other.json", "table.csv"]


def test_a_failure_while_writing_leaves_earlier_results_alone(run, monkeypatch):
    def full_disk(result):
        yield b"row"
        raise OSError(28, "No space left on device")

    Path("out/put").mkdir(parents=True)
    Path("out/put/tests.csv").write_text("earlier")
    monkeypatch.setattr("dashboard.batch._tests_csv", full_disk)
    assert "No space left" in run("table.csv").stderr
    assert [path.read_text() for path in Path("out/put").iterdir()] == ["earlier"]


def test_help_loads_no_heavy_package():
    code = "import sys, dashboard.cli; print({'numpy', 'pandas', 'streamlit'} & set(sys.modules))"
    assert subprocess.run([sys.executable, "-c", code], capture_output=True, text=True).stdout == "set()\n"


def test_cover_type_gives_the_papers_rates_and_counts(run, reference_data):
    folder = reference_data / "covertype"
    assert (
        run(
            folder / "covertype.csv", "--class", "X55", "--graphs", folder / "graphs.json", "--null", "model"
        ).exit_code
        == 0
    )
    ours = output("rates.csv").query("method == 'model'").set_index(["tested_class", "own_class"]).rate
    theirs = (
        pd.read_csv(folder / "published_rates.csv")
        .query("method == 'odmgm'")
        .set_index(ours.index.names)
        .rate
    )
    assert len(ours) == 49
    assert (ours - theirs).abs().mean(skipna=False) < 0.015
    plausible = ~output().pivot(index="row", columns="tested_class", values="rejected")
    count = plausible.sum(axis=1)
    found = [(count == 0).sum(), (count == 1).sum(), ((count == 2) & plausible[1] & plausible[2]).sum()]
    assert found == pytest.approx([819, 1784, 5479], rel=0.1)
