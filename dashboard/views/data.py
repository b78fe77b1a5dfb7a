"""The start page: open a table, and say what its columns are."""

import streamlit as st

from dashboard import state
from dashboard.widgets import data_columns, data_reading, data_sources

st.title("Which classes can be excluded?", anchor=False)
project = state.project()
if project is None:
    st.write(
        "ODMGM tests each row of a table of categories and measurements against each known class, "
        "and tells you which classes can be excluded, and why."
    )
    data_sources.choose_source()
    st.stop()

data_columns.roles(project)
data_reading.warnings(project)
columns, preview, reading, other = st.tabs(
    ["Columns", "Preview", "How the file was read", "Open another table"], key="data tab", on_change="rerun"
)
with columns:
    types, sizes = st.columns([5, 2], gap="medium")
    with types:
        data_columns.column_types(project)
    with sizes:
        data_columns.class_sizes(project)
with preview:
    data_reading.preview(project.table)
with reading:
    data_reading.table_reading(project)
with other:
    data_sources.choose_source()
