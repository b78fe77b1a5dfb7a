"""A sandbox for teaching: what makes a mixed graph decomposable, and what follows from that."""

import streamlit as st

from dashboard.graph_editor.canvas import Canvas
from dashboard.graph_editor.sandbox import MOST_VERTICES
from dashboard.graph_editor.scene import Scene
from dashboard.widgets import learn_controls, learn_lessons, learn_simulation
from dashboard.widgets.text import say
from odmgm_core.graphs.decomposability import find_witness

LESSONS = {
    "Why": learn_lessons.decomposability,
    "Numbering": learn_lessons.numbering,
    "Cliques": learn_lessons.cliques,
    "Independence": learn_lessons.independence,
    "Simulate": learn_simulation.simulation,
}

canvas = Canvas("learn canvas", learn_controls.carry_out)
canvas.receive()
sandbox = learn_controls.sandbox()

st.title("Learn how the graphs work", anchor=False)
star = learn_controls.toolbar()
scene = Scene(
    subject=learn_controls.SUBJECT,
    graph=sandbox.graph,
    layout=sandbox.layout,
    editable="everything",
    star=star,
)
picture, panel = st.columns([6, 5], gap="medium")

with panel:
    if witness := find_witness(sandbox.graph):
        say(f"Not decomposable: {witness}.", "error")
    elif sandbox.graph.vertices:
        say("This graph is decomposable.", "success")
    else:
        say("Double-click on the canvas to add a vertex.", "info")
    for tab, lesson in zip(
        st.tabs(list(LESSONS), key="learn lesson", on_change="rerun"), LESSONS.values(), strict=True
    ):
        if tab.open:
            with tab:
                scene = lesson(scene)

with picture:
    canvas.draw(scene, height=500)
    say("Select an edge to delete it, or a vertex to delete it or switch its type.", "caption")
    with st.expander("Edit without the canvas"):
        learn_controls.keyboard_controls()
    if len(sandbox.graph.vertices) >= MOST_VERTICES:
        say(f"The sandbox is full: it holds {MOST_VERTICES} vertices.", "caption")
