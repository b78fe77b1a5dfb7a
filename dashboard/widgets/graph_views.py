"""The ways to look at a class's graph. Each fills the panel, and returns its headline and its scene."""

from dataclasses import dataclass

import streamlit as st

from dashboard import state
from dashboard.figures.style import BLUE, GREY, ORANGE
from dashboard.graph_editor.scene import Mark, Scene
from dashboard.widgets import graph_editing
from dashboard.widgets.graph_actions import class_subject, layout_of
from dashboard.widgets.graph_formulas import FORMULA_KEY, regression_formula
from dashboard.widgets.inputs import remembered
from dashboard.widgets.text import bullets, say
from odmgm_core.analysis.study import Study
from odmgm_core.errors import counted, listing
from odmgm_core.graphs.evidence import edge_strengths
from odmgm_core.graphs.unchecked import UncheckedGraph, edge_name

_LISTED = 6


@dataclass(frozen=True)
class View:
    headline: str
    scene: Scene


def class_graph(study: Study, name: str) -> View:
    graph, basis = study.graph(name), study.basis(name)
    strengths = edge_strengths(graph, study.scores(name))
    # One container for either message, so that the tabs below keep their place and state.
    with st.container():
        marks = graph_editing.refusal(study, name, graph)
        if not marks:
            graph_editing.last_edit(study, name, graph)
    graph_editing.suggestions(study, name, graph, strengths)

    origin = (
        "supplied" if name in study.project.graphs else f"learned from {counted(basis.kept.sum(), 'row')}"
    )
    # Kept short: a headline that wrapped after an edit would move the canvas from under the pointer.
    headline = f"{_whose(study, name)} has {_size(graph)}, {origin}{' and edited' * (graph != basis.graph)}."
    subject = class_subject(name)
    scene = Scene(
        subject=subject,
        graph=graph,
        layout=layout_of(study, subject, basis.graph),
        editable="edges",
        gains={entry.edge: entry.gain for entry in strengths},
        marks=marks,
    )
    return View(headline, scene)


def regressions(study: Study, name: str) -> View:
    graph = study.graph(name)
    part, subject = graph.continuous_part(), f"regressions {name}"
    gains = {e.edge: e.gain for e in edge_strengths(graph, study.scores(name)) if part.has_edge(*e.edge)}
    if graph.continuous:
        say("One regression per continuous variable", "heading")
        bullets([regression_formula(graph, v) for v in graph.numbering if v in graph.continuous])
        say(FORMULA_KEY[study.project.options.model], "caption")
    headline = (
        f"{_whose(study, name)} has {counted(len(part.continuous), 'continuous variable')}, "
        f"with {counted(len(part.discrete), 'discrete parent')} in all."
    )
    return View(
        headline, Scene(subject=subject, graph=part, layout=layout_of(study, subject, part), gains=gains)
    )


def comparison(study: Study, name: str) -> View:
    other = remembered(st.selectbox, "Compare with", "other class", [c for c in study.classes if c != name])
    ours, theirs = study.graph(name), study.graph(other)
    both = tuple(edge for edge in ours.edges if theirs.has_edge(*edge))
    only_ours = tuple(edge for edge in ours.edges if not theirs.has_edge(*edge))
    only_theirs = tuple(edge for edge in theirs.edges if not ours.has_edge(*edge))
    for owner, edges in ((name, only_ours), (other, only_theirs)):
        say(f"Only in {owner}", "heading")
        names = [edge_name(edge) for edge in edges] or ["no edge"]
        bullets(
            names if len(names) <= _LISTED else [*names[: _LISTED - 1], f"{len(names) - _LISTED + 1:,} more"]
        )
    say(
        "A class with fewer rows tends to get fewer edges, so a difference may be only in the evidence.",
        "caption",
    )

    union = UncheckedGraph(ours.discrete, ours.continuous, ours.edges + theirs.edges)
    marks = (
        Mark("in both", GREY, edges=both),
        Mark(f"only in {name}", BLUE, edges=only_ours),
        Mark(f"only in {other}", ORANGE, dashed=True, edges=only_theirs),
    )
    subject = f"comparison of {name} and {other}"
    return View(
        f"The graphs of “{name}” and “{other}” share {counted(len(both), 'edge')}, "
        f"and differ in {len(only_ours) + len(only_theirs):,}.",
        Scene(subject=subject, graph=union, layout=layout_of(study, subject, union), marks=marks),
    )


def whole_table(study: Study, _: str) -> View:
    (graph, scores), column = study.whole_graph(), study.project.class_column
    headline = f"The whole table has {_size(graph)}."
    if column is not None:
        linked = graph.in_order(graph.neighbours[column])
        headline += f" The class is joined to {counted(len(linked), 'variable')}."
        say("Joined to the class", "heading")
        say(listing(linked, most=20) or "No variable: the search found nothing that tells the classes apart.")
    say("This graph is for orientation. No test uses it, and it cannot be edited.", "caption")

    isolated = [name for name in graph.vertices if name != column and not graph.neighbours[name]]
    say("Isolated", "heading")
    say(listing(isolated, most=20) or "No variable.")
    if 0 < len(isolated) < len(study.rows.columns):
        say(
            "The search found no link to anything else. An odd value there can still exclude a case.",
            "caption",
        )
        ignoring = study.project.with_columns(isolated, kind="ignored")
        st.button(
            f"Ignore {counted(len(isolated), 'isolated variable')}",
            on_click=state.attempt,
            args=(state.propose, ignoring),
        )
    gains = {entry.edge: entry.gain for entry in edge_strengths(graph, scores)}
    layout = layout_of(study, "whole table", graph)
    return View(
        headline, Scene(subject="whole table", graph=graph, layout=layout, gains=gains, class_vertex=column)
    )


def _whose(study: Study, name: str) -> str:
    return "The graph" if study.screening else f"The graph of “{name}”"


def _size(graph: UncheckedGraph) -> str:
    return f"{counted(len(graph.edges), 'edge')} among {counted(len(graph.vertices), 'variable')}"
