"""Where a table comes from: an upload, a sample, or the paper's data."""

import streamlit as st

from dashboard import state
from dashboard.samples import SAMPLES, download_cover_type, open_sample
from dashboard.widgets.inputs import upload


def choose_source() -> None:
    upload("Upload a table (CSV, TSV, Excel, SPSS, Stata or Parquet), or a saved project", state.open_file)
    st.write("Or open a sample:")
    for column, (name, sample) in zip(st.columns(len(SAMPLES)), SAMPLES.items(), strict=True):
        column.button(sample.title, on_click=_open_sample, args=(name,), width="stretch")
        column.caption(sample.about)
    if st.button("Download the paper's cover type data", icon=":material/cloud_download:", type="tertiary"):
        with st.spinner("Downloading…"):
            state.attempt(lambda: state.open_project(download_cover_type()))
        st.rerun()
    st.caption("That download, through scikit-learn, is the only request that ODMGM ever sends elsewhere.")


def _open_sample(name: str) -> None:
    state.open_project(open_sample(name))
