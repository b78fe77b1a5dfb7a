"""The forensic question for one case: which classes can be excluded, and why?"""

import streamlit as st

from dashboard import state
from dashboard.widgets import case_answer, verdicts
from dashboard.widgets.case_sources import ROW, SOURCES
from dashboard.widgets.inputs import remembered

study = state.current_study()
heading = st.container()
source = remembered(
    st.segmented_control, "Case", "source", list(SOURCES), required=True, label_visibility="collapsed"
)
with heading:
    verdicts.title("Case", study.project, screening=study.screening and source == ROW)
if case := SOURCES[source](study):
    case_answer.answer(case)
