"""See and edit the graph that each class's tests use."""

from dataclasses import replace

import streamlit as st

from dashboard import state
from dashboard.graph_editor.canvas import Canvas
from dashboard.widgets import graph_actions, graph_editing, graph_exchange, graph_search, graph_views
from dashboard.widgets.graph_structure import structure
from dashboard.widgets.inputs import pick_class, remembered
from dashboard.widgets.text import say
from odmgm_core.graphs.unchecked import edge_name

VIEWS = {
    "Edit": graph_views.class_graph,
    "Regressions": graph_views.regressions,
    "Compare": graph_views.comparison,
    "Whole table": graph_views.whole_table,
}
DETAILS = {"Structure": structure, "How sure are the edges?": graph_search.bootstrap}

top = st.container(horizontal=True, vertical_alignment="center")
top.title("Graph", anchor=False)
canvas = Canvas("graph canvas", lambda request: state.attempt(graph_actions.carry_out, request))
canvas.receive()
study = state.current_study()

with st.container(horizontal=True, vertical_alignment="center"):
    name = pick_class(
        study,
        label_visibility="collapsed",
        width=200,
        format_func="Class: {}".format,
        disabled=state.choice("graph view") == "Whole table",
    )
    offered = [label for label in VIEWS if label != "Compare" or len(study.classes) > 1]
    chosen = remembered(
        st.segmented_control, "View", "graph view", offered, required=True, label_visibility="collapsed"
    )
    st.space("stretch")
    if chosen == "Edit":
        with st.container(horizontal=True, width="content"):
            graph_editing.history_buttons(study, name)

# Before any search, so that a setting that makes it slow can be taken back.
with top.popover("Search settings", icon=":material/tune:"), st.container(width=560):
    graph_search.settings(study)
with top.popover("Import or copy", icon=":material/upload:"), st.container(width=380):
    graph_exchange.imports(study, name)

headline = st.container()
picture, panel = st.columns([7, 3])
with panel, st.spinner("Learning the graph…"):
    view = VIEWS[chosen](study, name)
scene = replace(view.scene, score=study.project.options.search.score_name)
with headline:
    say(view.headline, "lead")
with picture:
    canvas.draw(scene, height=520)
    reading = "Two variables with no edge between them are taken to be independent, given all the others."
    if scene.gains:
        reading += f" The strongest edge is {edge_name(max(scene.gains, key=scene.gains.__getitem__))}."
    say(reading, "caption")
with top.popover("Export", icon=":material/download:"):
    graph_exchange.exports(study, scene)

if chosen != "Whole table":
    for label, draw in DETAILS.items():
        if (folder := st.expander(label, key=f"graph {label}", on_change="rerun")).open:
            with folder:
                draw(study, name)
