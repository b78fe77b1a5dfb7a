"""Graphs in and out of the graph page: import, export, and copying one to all classes."""

from functools import partial

import streamlit as st

from dashboard import state
from dashboard.figures.graph_picture import graph_svg
from dashboard.graph_editor.scene import Scene
from dashboard.widgets.graph_actions import named_classes, supply
from dashboard.widgets.inputs import upload
from dashboard.widgets.text import say
from odmgm_core.analysis.study import Study
from odmgm_core.errors import listing
from odmgm_core.graphs.edge_list import read_edge_list
from odmgm_core.graphs.files import StoredGraph, read_graphs, write_graphs
from odmgm_core.graphs.graphml import write_graphml


def imports(study: Study, name: str) -> None:
    upload("Graph file or edge list", partial(_import, name), type=["json", "csv", "tsv", "txt"])
    say(
        "A graphs.json replaces the graph of each class that it names. An edge list, with two column names "
        "to a line, replaces the one on show. Undo brings a class's graph back.",
        "caption",
    )
    if len(study.classes) > 1:
        st.button("Copy this class's graph to all classes", on_click=state.attempt, args=(_copy, name))


def exports(study: Study, scene: Scene) -> None:
    def picture() -> str:
        return graph_svg(scene.graph, gains=scene.gains, layout=scene.layout, class_vertex=scene.class_vertex)

    for label, build, file_name, kind in (
        (
            "All classes' graphs (JSON)",
            lambda: write_graphs(study.stored_graphs()),
            "graphs.json",
            "application/json",
        ),
        (
            "This graph (GraphML)",
            lambda: write_graphml(scene.graph, scene.gains),
            "graph.graphml",
            "application/xml",
        ),
        ("This picture (SVG)", picture, "graph.svg", "image/svg+xml"),
    ):
        st.download_button(label, build, file_name, kind, on_click="ignore", width="stretch")


def _import(name: str, content: bytes, file_name: str) -> None:
    study = state.current_study()
    if file_name.lower().endswith(".json"):
        graphs = read_graphs(content)
    else:
        graphs = {name: StoredGraph(read_edge_list(content, study.rows.discrete, study.rows.continuous))}
    # A lone graph that was made for some other class can only be meant for the one on show.
    if len(graphs) == 1 and graphs.keys().isdisjoint(study.classes):
        graphs = dict.fromkeys([name], *graphs.values())
    supply(graphs)
    absent = [
        v for v in study.rows.columns if any(v not in entry.graph.neighbours for entry in graphs.values())
    ]
    note = f" The file leaves out {listing(absent)}, now without edges." if absent else ""
    state.notify(f"Imported {file_name} for {named_classes(graphs)}.{note}", "success")


def _copy(name: str) -> None:
    study = state.current_study()
    source = study.project.graphs.get(name)
    copy = StoredGraph(study.graph(name), learned=source is None or source.learned)
    others = [other for other in study.classes if other != name]
    supply(dict.fromkeys(others, copy))
    state.notify(f"Copied the graph of class {name} to {named_classes(others)}.", "success")
