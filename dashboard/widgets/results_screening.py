"""The results of a table with no classes: its most outlying rows, and why."""

import streamlit as st

from dashboard.figures.deviances import ranked_figure
from dashboard.widgets.charts import chart, clicked
from dashboard.widgets.text import say
from dashboard.widgets.verdicts import Pick
from odmgm_core.analysis.case import outlying_cases
from odmgm_core.analysis.checks.class_checks import screening_sentence
from odmgm_core.analysis.project import ALL_ROWS
from odmgm_core.analysis.result import Result
from odmgm_core.analysis.study import Study

_MOST_EXPLAINED = 5


def screening_section(study: Study, result: Result, pick: Pick) -> None:
    if not result.judged.any():
        return
    say(screening_sentence(study, result))
    reading = (
        "The largest deviances, in order. Rows far above the rest deserve a look first. Click one to see why."
    )
    row = clicked(
        chart(ranked_figure(result), reading, key="ranked", on_select="rerun", selection_mode="points")
    )
    if row is not None:
        pick(row)
    if cases := outlying_cases(study, study.dataset, result, _MOST_EXPLAINED):
        st.subheader("The most outlying rows", anchor=False)
    for case in cases:
        text, button = st.columns([8, 1], vertical_alignment="center")
        with text:
            say(f"Row {case.id}: {case.reasons(ALL_ROWS)[0]}.")
        if button.button("Explain", key=f"explain {case.position}", width="stretch"):
            pick(case.position)
