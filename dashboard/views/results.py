"""Every row against every class."""

import streamlit as st

from dashboard import state
from dashboard.widgets import verdicts
from dashboard.widgets.case_sources import show_row
from dashboard.widgets.inputs import progress_bar
from dashboard.widgets.results_rates import rates_section
from dashboard.widgets.results_screening import outlying_section, screening_section
from dashboard.widgets.tables import show_table

study = state.current_study()
verdicts.title("Results", study.project, study.screening)
with progress_bar() as progress:
    result = study.result(progress, baseline=False)
verdicts.answer(result, study.notes())

if study.screening:
    screening_section(study, result, show_row)
else:
    verdicts.upset_section(result, show_row, "rows")
outlying_section(study, result, show_row)
rates = st.container()
verdicts.table_section(result, study.result, show_row, "rows")
if study.project.options.robust:
    strays = study.set_aside()
    st.subheader(f"Set aside by the robust fit: {len(strays):,}", anchor=False)
    st.caption("These rows are part of no reference. They are tested like new cases.")
    show_table(strays, "set aside.csv")
if not study.screening:
    rates_section(study, result, rates)
