"""The pages without a browser. The graph and learn pages need one, and are tested in tests/browser."""

import html
from pathlib import Path
from types import SimpleNamespace

import numpy as np
import pandas as pd
import pytest
from streamlit.testing.v1 import AppTest

from dashboard.reports.case import case_report
from dashboard.reports.full import full_report
from dashboard.samples import SAMPLES, download_cover_type
from dashboard.state import Work
from odmgm_core import ODMGMError
from odmgm_core.analysis.case import Case
from odmgm_core.analysis.memo import Memo
from odmgm_core.analysis.project import Rule
from odmgm_core.graphs.edits import Edit
from tests.made_up import CONTINUOUS, DISCRETE, blanked, classes, rows, study

APP = str(Path(__file__).parents[2] / "dashboard" / "app.py")
MEMO = Memo()


@pytest.fixture(autouse=True)
def own_memo(monkeypatch, quick_forests):
    monkeypatch.setattr("dashboard.state._RESULTS", MEMO)


def start(**query):
    app = AppTest.from_file(APP, default_timeout=120)
    app.query_params.update(query)
    return app.run()


def opened(project):
    app = start()
    app.session_state.work = Work(project)
    return app.run()


def text(app):
    return html.unescape(" ".join(element.proto.body for element in app.get("html")))


def visit(app, page):
    app.switch_page(f"views/{page}.py").run()
    assert not app.exception
    assert "say-error" not in text(app)
    return app


def upload(app, content, name="table.csv"):
    return app.file_uploader[0].set_value((name, content, "text/csv")).run()


def widget(app, kind, label):
    return next(element for element in app.get(kind) if element.label == label)


@pytest.mark.parametrize("sample", SAMPLES)
def test_each_sample_draws_every_page(sample):
    app = start(sample=sample)
    assert "will be tested against" in text(app)
    assert "plausible in no class" in text(visit(app, "results"))
    assert len(app.get("plotly_chart")) == 2
    assert ", excluded from " in text(app)
    assert "is expected" in text(visit(app, "case"))
    assert len(visit(app, "checks").get("plotly_chart")) == 1


AWKWARD = {
    "one class": lambda: study(classes({"x": 40})),
    "30 classes": lambda: study(classes({f"class {k}": 21 for k in range(30)}, CONTINUOUS)),
    "nothing excluded": lambda: study(
        classes({"x": 30, "y": 30}, DISCRETE), rule=Rule(alpha=0.0001, null="model")
    ),
    "everything excluded": lambda: study(
        classes({"x": 30, "y": 30}, CONTINUOUS), rule=Rule(alpha=0.999, null="model")
    ),
    "all too small": lambda: study(classes({"x": 5, "y": 3, "z": 2})),
    "all untestable": lambda: study(pd.DataFrame({"class": ["x", "x", "y"], "size": [1.5, 1.5, 2.5]})),
    "mostly gaps": lambda: study(blanked(classes({"x": 50, "y": 50}), 0.6)),
    "a column that one class lacks": lambda: study(
        classes({"x": 30, "y": 30}).assign(a=lambda f: f.a[30:], b=lambda f: f.b[30:])
    ),
    "no class column": lambda: study(rows(100), rule=Rule(adjust=True)),
}


@pytest.mark.parametrize("kind", AWKWARD)
def test_awkward_tables_draw_or_say_why_not(kind):
    project = AWKWARD[kind]().project
    app = visit(opened(project), "results")
    assert app.get("plotly_chart") or "There is no UpSet plot" in text(app)
    visit(app, "case")
    for tab in ("Distributions", "R² table", "Equal variances", "Calibration"):
        app.session_state["checks tab"] = tab
        visit(app, "checks")
    analysed = app.session_state.study
    assert project.table.digest in full_report(analysed)
    assert "Method and limits" in case_report(Case(analysed, analysed.dataset, analysed.result(), 0))


def test_a_page_without_a_table_says_where_to_get_one():
    assert "needs a table" in visit(start(), "results").info[0].value


def test_settings_survive_a_change_of_page_and_a_refresh_but_reach_no_one_else():
    app = visit(start(sample="example"), "results")
    widget(app, "number_input", "Alpha").set_value(0.01).run()
    assert widget(visit(app, "case"), "number_input", "Alpha").value == 0.01
    refreshed = start(work=app.session_state.key)
    assert "At alpha = 1%" in text(visit(refreshed, "results"))
    for stranger in (start(), start(work="a guess")):
        assert stranger.session_state.work.project is None
        assert stranger.session_state.key not in (app.session_state.key, "a guess")


def test_a_corrected_file_under_the_same_name_keeps_the_class_and_gives_new_results():
    frame = classes({"x": 40, "y": 40})
    app = upload(start(), frame.to_csv(index=False).encode())
    widget(app, "selectbox", "Class column").select("class").run()
    assert "of 80 rows" in text(visit(app, "results"))
    upload(visit(app, "data"), frame[:70].to_csv(index=False).encode())
    assert "of 70 rows" in text(visit(app, "results"))
    assert app.session_state.work.project.class_column == "class"


def test_a_bad_file_or_choice_is_explained_and_leaves_the_work_alone():
    app = start(sample="example")
    before = app.session_state.work.project
    assert "project file cannot be opened" in text(upload(app, b"PK rubbish", "work.odmgm"))
    assert "looks like a measurement" in text(widget(app, "selectbox", "Class column").select("a").run())
    assert widget(app, "selectbox", "Class column").value == "class"
    assert app.session_state.work.project is before


def test_a_change_of_type_asks_before_it_drops_an_edit():
    edits = {"x": (Edit(add=(("c", "f"),)),)}
    app = opened(study(classes({"x": 40}), edits=edits).project)
    for answer, left in (("Cancel the change", edits), ("Drop these and go on", {})):
        widget(app, "multiselect", "Columns").set_value(["f"])
        widget(app, "button", "Make ignored").click().run()
        assert "the edit “add c – f”" in text(app)
        assert app.session_state.work.project.edits == edits
        widget(app, "button", answer).click().run()
        assert app.session_state.work.project.edits == left


def test_the_checks_follow_a_transform_and_refuse_one_outside_its_domain():
    frame = rows(300)
    app = visit(opened(study(frame.assign(a=np.exp(frame.a))).project), "checks")
    assert "a is skewed to the right" in text(app)
    assert "Nothing stands out" in text(widget(app, "button_group", "Transform").set_value("log").run())
    widget(app, "selectbox", "Variable").select("d").run()
    assert "needs values from 0 up" in text(widget(app, "button_group", "Transform").set_value("sqrt").run())
    assert app.session_state.work.project.transforms == {"a": "log"}


def test_a_file_of_cases_gets_its_own_plot_and_its_columns_are_reported():
    app = visit(start(sample="example"), "case")
    widget(app, "button_group", "Case").set_value("A file of cases").run()
    upload(app, rows(6).drop(columns="e").assign(colour="red").to_csv(index=False).encode(), "cases.csv")
    assert all(
        words in text(app)
        for words in ('lack "e"', 'Left out "colour"', "6 of 6 cases are plausible in no class")
    )
    assert "Plausible classes" in [heading.value for heading in app.subheader]

    widget(app, "selectbox", "Case, the most outlying first").select_index(5).run()
    upload(app, rows(8).to_csv(index=False).encode(), "others.csv")
    assert widget(app, "selectbox", "Case, the most outlying first").index == 0
    widget(app, "button", "Remove these cases").click().run()
    assert app.session_state.work.project.cases is None


def test_a_typed_case_can_be_cleared():
    app = visit(start(sample="example"), "case")
    widget(app, "button_group", "Case").set_value("Type in a case").run()
    widget(app, "number_input", "a").set_value(99.0)
    assert "a is 99" in text(widget(app, "button", "Test this case").click().run())
    assert "a is 99" not in text(widget(app, "button", "Clear").click().run())
    assert widget(app, "number_input", "a").value is None


def test_the_sandbox_survives_a_refresh():
    app = visit(start(), "learn")
    widget(app, "button", "Empty").click().run()
    assert "Double-click on the canvas" in text(visit(start(work=app.session_state.key), "learn"))


def test_the_cover_type_download_is_a_stratified_sample_or_a_clear_message(monkeypatch):
    def offline(**options):
        raise OSError

    monkeypatch.setattr("sklearn.datasets.fetch_covtype", offline)
    with pytest.raises(ODMGMError, match="could not be downloaded"):
        download_cover_type()
    frame = pd.DataFrame(np.random.default_rng(0).integers(2, size=(40_000, 54))).assign(
        cover=[1, 1, 1, 2] * 10_000
    )
    monkeypatch.setattr("sklearn.datasets.fetch_covtype", lambda **options: SimpleNamespace(frame=frame))
    table = download_cover_type().table.frame
    assert table.shape[1] == 51
    assert table.X55.value_counts().to_dict() == {1: 15_000, 2: 5_000}
