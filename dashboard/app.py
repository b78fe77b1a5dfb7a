"""The dashboard's entry: navigation only."""

import sys
from pathlib import Path

import streamlit as st

# `streamlit run dashboard/app.py` puts this folder on the path, not the checkout that holds the packages.
if (root := str(Path(__file__).resolve().parents[1])) not in sys.path:
    sys.path.append(root)

from dashboard.widgets import frame, sidebar

# Without an icon of its own, Streamlit would fetch each page's from fonts.gstatic.com for the browser tab.
st.set_page_config(page_title="ODMGM", page_icon="🔎", layout="wide", initial_sidebar_state=250)
page = st.navigation(
    [
        st.Page("views/data.py", title="Data", icon=":material/table:", default=True),
        st.Page("views/graph.py", title="Graph", icon=":material/hub:"),
        st.Page("views/checks.py", title="Checks", icon=":material/fact_check:"),
        st.Page("views/results.py", title="Results", icon=":material/bar_chart:"),
        st.Page("views/case.py", title="Case", icon=":material/person_search:"),
        st.Page("views/learn.py", title="Learn", icon=":material/school:"),
    ]
)
frame.open_requested()
sidebar.draw()
frame.draw(page.run)
