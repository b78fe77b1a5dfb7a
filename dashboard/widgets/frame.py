"""What surrounds every page: opening what the address asks for, notices, and errors."""

import logging
import os
from collections.abc import Callable
from pathlib import Path

import streamlit as st

from dashboard import state
from dashboard.launch import FILE_VARIABLE
from dashboard.samples import open_sample
from dashboard.widgets import charts
from dashboard.widgets.text import bullets, say
from odmgm_core.errors import ODMGMError
from odmgm_core.tables.reading import load

_STYLE = """
[data-testid="stMainBlockContainer"] { padding: 1.2rem 2.2rem 3rem; }
[data-testid="stHeader"] { background: transparent; pointer-events: none; }
[data-testid="stHeader"] button, [data-testid="stHeader"] a { pointer-events: auto; }
[data-testid="stSidebarHeader"] { height: 2.5rem; margin-bottom: 0; }
[data-testid="stForm"] [data-testid^="stNumberInputStep"] { display: none; }
"""


def open_requested() -> None:
    """Take up earlier work, a sample named in the address, or the file named on the command line."""
    new_session = state.restore()
    if sample := st.query_params.get("sample"):
        del st.query_params["sample"]  # A refresh must keep the work, not start it again.
        state.attempt(lambda: state.open_project(open_sample(sample)))
    elif new_session and state.project() is None and (path := os.environ.get(FILE_VARIABLE)):
        state.attempt(lambda: state.open_file(load(Path(path)), Path(path).name))


def draw(page: Callable[[], None]) -> None:
    st.html(f"<style>{_STYLE}{charts.STYLE}</style>")
    # One container whether or not it holds anything, so that a notice does not remount the page under it.
    with st.container():
        _notices()
    try:
        page()
    except ODMGMError as error:
        say(str(error), "error")
        st.page_link(
            "views/data.py", label="Check the table and its columns", icon=":material/arrow_forward:"
        )
    except Exception:
        logging.getLogger(__name__).exception("A page failed")
        say(
            "This page met a fault in ODMGM. Your work is safe. The terminal has the details to report.",
            "error",
        )


def _notices() -> None:
    for text, tone in st.session_state.pop("notices", []):
        say(text, tone)
    if change := state.pending():
        with st.container(border=True):
            say("This change has not been made yet, because it would drop:", "warning")
            bullets(
                [*change.losses[:8], *([f"and {len(change.losses) - 8} more"] if change.losses[8:] else [])]
            )
            with st.container(horizontal=True):
                st.button("Drop these and go on", type="primary", on_click=state.settle_pending, args=(True,))
                st.button("Cancel the change", on_click=state.settle_pending, args=(False,))
