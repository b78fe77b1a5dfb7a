"""How well each class meets the model's assumptions."""

import streamlit as st

from dashboard import state
from dashboard.widgets import checks_sections
from dashboard.widgets.inputs import pick_class
from dashboard.widgets.text import say
from odmgm_core.analysis.checks.class_checks import class_checks
from odmgm_core.model.basis import UntestableError

study = state.current_study()
with st.container(horizontal=True, vertical_alignment="bottom"):
    st.title("Checks", anchor=False, width="stretch")
    name = pick_class(study, width=300)
try:
    with st.spinner("Fitting this class…"):
        checks = class_checks(study, name)
except UntestableError as error:
    say(f"Class {name} has no model to check. {error}", "info")
    st.stop()

checks_sections.overview(study, checks)
sections = checks_sections.SECTIONS if checks.residuals else {"Calibration": checks_sections.calibration}
for tab, section in zip(
    st.tabs(list(sections), key="checks tab", on_change="rerun"), sections.values(), strict=True
):
    if tab.open:
        with tab:
            section(study, checks)
