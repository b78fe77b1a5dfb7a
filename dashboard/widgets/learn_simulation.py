"""From the sandbox graph to a table that the other pages can analyse."""

import streamlit as st

from dashboard import state
from dashboard.graph_editor.scene import Scene
from dashboard.widgets.learn_lessons import decomposable_graph
from dashboard.widgets.tables import download
from dashboard.widgets.text import say
from odmgm_core.model.simulation import CGModel
from odmgm_core.tables.export import to_csv

FILE_NAME = "simulated.csv"


def simulation(scene: Scene) -> Scene:
    graph = decomposable_graph(scene, "a model to simulate from")
    if graph is None:
        return scene
    say("Draw rows from a random model with this graph. Then see whether the search finds the graph again.")
    left, right = st.columns(2)
    rows = left.number_input("Rows", 20, 20_000, 1_000, step=100, key="learn rows", persist_state="session")
    seed = right.number_input("Seed", 0, 9_999, key="learn seed", persist_state="session")
    table = CGModel.random(graph, seed=seed).sample(rows, seed=seed).round(3)
    st.dataframe(table.head(4), hide_index=True, row_height=28)
    with st.container(horizontal=True):
        if st.button("Open as data", type="primary"):
            state.open_table(to_csv(table), FILE_NAME, discrete=graph.discrete)
            st.switch_page("views/graph.py")
        download(lambda: table, FILE_NAME)
    say("Opening it replaces any table that is open now, with its edited graphs.", "caption")
    return scene
