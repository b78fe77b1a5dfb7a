"""One case: its verdict in each class, and why."""

from typing import Any

import streamlit as st

from dashboard.figures import deviances
from dashboard.reports.case import case_report
from dashboard.widgets.charts import chart
from dashboard.widgets.tables import compact, download, show_table
from dashboard.widgets.text import bullets, say
from odmgm_core.analysis.case import Case
from odmgm_core.analysis.summary import case_caveats, case_headline

_MOST_CLASSES = 6
_NUMBER = st.column_config.NumberColumn
_VERDICT_COLUMNS: dict[str, Any] = {
    "tested_class": "class",
    "p_calibrated": _NUMBER("p, calibrated", format="%.3g"),
    "p_model": _NUMBER("p, paper's null", format="%.3g"),
    "p_adjusted": _NUMBER("p, adjusted", format="%.3g"),
    "deviance": _NUMBER(format="%.1f"),
    "class_size": "rows in class",
    "fallback": "fall-backs",
}


def answer(case: Case) -> None:
    say(case_headline(case.result, case.position), "lead")
    if notes := [*case_caveats(case.result, case.position), *case.study.notes()]:
        say("\n".join(notes), "warning")
    table = case.table()
    st.dataframe(table, column_config=_VERDICT_COLUMNS, **compact(table, 7))
    if case.first_class is not None:
        _why(case, case.first_class)
    with st.container(horizontal=True):
        st.download_button(
            "Download this case's report",
            lambda: case_report(case),
            "case report.html",
            "text/html",
            on_click="ignore",
            icon=":material/description:",
        )
        download(lambda: table, "case verdicts.csv", "Download its verdicts")


def _why(case: Case, first: str) -> None:
    st.subheader("Why", anchor=False)
    classes = case.tested_classes
    shown = list(dict.fromkeys([first, *classes]))[:_MOST_CLASSES]
    if len(classes) > _MOST_CLASSES:
        shown = (
            st.multiselect(
                f"Classes to explain ({len(classes)} in all, the best fitting first)",
                classes,
                shown[:3],
                max_selections=12,
            )
            or shown[:1]
        )
    for name in shown:
        bullets(case.reasons(name) or ["no value is unusual for this class"], f"{name}: {case.verdict(name)}")
    st.caption(
        "Each value is judged given all its neighbours in the class's graph. Ranges hold 95% of such rows."
    )
    figure = deviances.case_figure(
        [case.comparison(name) for name in shown], [case.verdict(name) for name in shown]
    )
    chart(figure, deviances.HOW_TO_READ_CASE)

    st.subheader("Where the deviance falls", anchor=False)
    name = st.selectbox("In class", classes, classes.index(first), width=320) if len(classes) > 1 else first
    explanation, look = (
        case.explanation(name),
        {"column_config": {"term": _NUMBER(format="%.2f")}},
    )
    picture, by_variable, by_clique, values = st.tabs(
        ["Largest terms", "By variable", "By clique", "The case's values"]
    )
    with picture:
        reading = (
            "The terms add up to the deviance. An odd value can show in its children's terms, "
            "so trust the reasons above."
        )
        chart(deviances.terms_figure(explanation.terms), reading)
    with by_variable:
        show_table(explanation.terms, "terms by variable.csv", **look)
    with by_clique:
        st.caption(
            "A clique's term is that of the variables it adds (its residual), "
            "given those it shares (its separator)."
        )
        show_table(explanation.cliques, "terms by clique.csv", **look)
    with values:
        show_table(case.values(), "case values.csv")
