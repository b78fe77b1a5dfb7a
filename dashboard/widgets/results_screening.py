"""The most outlying rows and why, and the ranking of a table with no classes."""

import streamlit as st

from dashboard.figures.deviances import HOW_TO_READ_RANKED, ranked_figure
from dashboard.widgets.charts import chart, clicked
from dashboard.widgets.text import say
from dashboard.widgets.verdicts import Pick
from odmgm_core.analysis.case import outlying_cases
from odmgm_core.analysis.checks.class_checks import screening_sentence
from odmgm_core.analysis.result import Result
from odmgm_core.analysis.study import Study

_MOST_EXPLAINED = 5


def screening_section(study: Study, result: Result, pick: Pick) -> None:
    if not result.judged.any():
        return
    say(screening_sentence(study, result))
    reading = f"{HOW_TO_READ_RANKED} Click one to see why."
    row = clicked(
        chart(ranked_figure(result), reading, key="ranked", on_select="rerun", selection_mode="points")
    )
    if row is not None:
        pick(row)


def outlying_section(study: Study, result: Result, pick: Pick) -> None:
    if cases := outlying_cases(study, study.dataset, result, _MOST_EXPLAINED):
        st.subheader("The most outlying rows", anchor=False)
        if not study.screening:
            st.caption("First those that fit no class, then those that their own class excludes.")
    for case in cases:
        name = case.first_class
        assert name is not None  # Some class excludes it.
        own = f" ({case.own_class})" if case.own_class else ""
        where = "" if study.screening else f"{own}, excluded from {name}"
        text, button = st.columns([8, 1], vertical_alignment="center")
        with text:
            say(f"Row {case.id}{where}: {case.reasons(name)[0]}.")
        if button.button("Explain", key=f"explain {case.position}", width="stretch"):
            pick(case.position)
