"""One case: its verdict in each class, and why."""

import streamlit as st

from dashboard.figures import deviances
from dashboard.reports.case import case_report
from dashboard.widgets.charts import chart
from dashboard.widgets.tables import compact, download, readable, show_table
from dashboard.widgets.text import bullets, say
from odmgm_core.analysis.case import Case
from odmgm_core.analysis.summary import case_caveats, case_headline

_MOST_CLASSES = 6


def answer(case: Case) -> None:
    say(case_headline(case.result, case.position), "lead")
    if notes := [*case_caveats(case.result, case.position), *case.study.notes()]:
        say("\n".join(notes), "warning")
    table = case.table()
    st.dataframe(table, column_config=readable(table), **compact(table, 7))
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
    if case.first_class is not None:
        _why(case, case.first_class)


def _why(case: Case, first: str) -> None:
    st.subheader("Why", anchor=False)
    classes = case.tested_classes
    shown = list(dict.fromkeys([first, *classes]))[:_MOST_CLASSES]
    if len(classes) > _MOST_CLASSES:
        # The best fits are mostly plausible, and the question is also why the others are not.
        excluded = [name for name in classes if case.verdict(name) == "excluded"]
        shown = (
            st.multiselect(
                f"Classes to explain ({len(classes)} in all, the best fitting first)",
                classes,
                list(dict.fromkeys([*shown[:3], *excluded[:3]])),
                max_selections=12,
                format_func=lambda name: f"{name}: {case.verdict(name)}",
            )
            or shown[:1]
        )
    for name in shown:
        bullets(case.reasons(name) or ["no value is unusual for this class"], f"{name}: {case.verdict(name)}")
    st.caption(
        "Each value is judged given all its neighbours in the class's graph. Ranges hold 95% of such rows."
    )
    comparisons = [case.comparison(name) for name in shown]
    figure = deviances.case_figure(comparisons, [case.verdict(name) for name in shown])
    chart(figure, deviances.how_to_read_case(comparisons))

    st.subheader("Where the deviance falls", anchor=False)
    name = st.selectbox("In class", classes, classes.index(first), width=320) if len(classes) > 1 else first
    explanation = case.explanation(name)
    picture, by_variable, by_clique, values = st.tabs(
        ["Largest terms", "By variable", "By clique", "The case's values"]
    )
    with picture:
        reading = (
            "The terms add up to the deviance. An odd value can show in the terms of the variables "
            "predicted from it, so trust the reasons above."
        )
        chart(deviances.terms_figure(explanation.terms), reading)
    with by_variable:
        show_table(explanation.terms, "terms by variable.csv")
    with by_clique:
        st.caption(
            "A clique's term is that of the variables it adds (its residual), "
            "given those it shares (its separator)."
        )
        show_table(explanation.cliques, "terms by clique.csv")
    with values:
        show_table(case.values(), "case values.csv")
