"""The panel beside a class's graph: what the last edit did, why one was refused, and what to try next."""

from collections.abc import Sequence

import streamlit as st

from dashboard.figures.graph_layout import short_label
from dashboard.figures.style import VERMILION
from dashboard.graph_editor.history import History
from dashboard.graph_editor.scene import Mark, repair_marks, witness_mark
from dashboard.widgets import graph_actions as actions
from dashboard.widgets.text import say
from odmgm_core.analysis.study import Study
from odmgm_core.errors import counted
from odmgm_core.graphs.decomposability import find_witness
from odmgm_core.graphs.edits import Edit, repair, replay
from odmgm_core.graphs.evidence import EdgeGain, legal_additions, score_change
from odmgm_core.graphs.mixed_graph import MixedGraph
from odmgm_core.graphs.unchecked import Edge, edge_name

_SUGGESTIONS = 5


def history_buttons(study: Study, name: str) -> None:
    history, learned = actions.history(study, name), actions.Version()
    for label, icon, possible, step in (
        ("Undo", "undo", history.past, History.undone),
        ("Redo", "redo", history.future, History.redone),
        ("Reset to learned", "restart_alt", history.present != learned, lambda now: now.then(learned)),
    ):
        st.button(
            label,
            icon=f":material/{icon}:",
            disabled=not possible,
            on_click=actions.travel,
            args=(name, step),
        )


def refusal(study: Study, name: str, graph: MixedGraph) -> tuple[Mark, ...]:
    """Explain the latest edit that was refused and still would be. Returns what to highlight, if anything."""
    refused = actions.memory(study).refused
    standing = [
        (edit, why) for edit in refused.get(name, ()) if (why := find_witness(edit.applied_to(graph)))
    ]
    refused[name] = tuple(edit for edit, _ in standing)
    if not standing:
        return ()
    edit, witness = standing[-1]
    say(f"Refused: {edit}.\nThe graph would not be decomposable: {witness}.", "error")
    further = repair(graph, edit, study.project.options.search.forbidden)
    both = Edit(edit.add + further.add, edit.remove + further.remove)
    change = score_change(graph, graph.changed(both.add, both.remove), study.scores(name))
    say(f"To repair it, also {further}.\n{_effect(study, change)}")
    with st.container(horizontal=True):
        st.button("Apply with repair", type="primary", on_click=actions.edit, args=(name, both, True))
        st.button("Dismiss", on_click=actions.dismiss, args=(name,))
    if earlier := standing[:-1]:
        say(f"Also refused: {'; '.join(str(edit) for edit, _ in earlier)}.", "caption")
    asked = Mark("refused", VERMILION, dashed=True, edges=edit.add + edit.remove)
    return witness_mark(witness), asked, *repair_marks(further.add, further.remove)


def last_edit(study: Study, name: str, graph: MixedGraph) -> None:
    edits, start, scores = study.project.edits.get(name, ()), study.basis(name).graph, study.scores(name)
    if not edits:
        return
    before, _ = replay(start, edits[:-1])
    if before != graph:
        text = f"Last edit: {edits[-1]}.\n{_effect(study, score_change(before, graph, scores))}"
        if len(edits) > 1:
            text += f"\nAll edits together: {_signed(score_change(start, graph, scores))}."
        say(text, "info")
    if skipped := study.skipped_edits(name):
        say(
            f"{counted(len(skipped), 'edit')} cannot be applied to the graph as it is now learned: "
            f"{'; '.join(map(str, skipped))}.",
            "warning",
        )


def suggestions(study: Study, name: str, graph: MixedGraph, strengths: Sequence[EdgeGain]) -> None:
    search = study.project.options.search
    labels = ["Best to add", "Weakest", "Any edge"]
    adding, removing, choosing = st.tabs(labels, key="graph edits", on_change="rerun")
    if adding.open:
        with adding:
            # A gain of exactly zero means that the edge adds no parameter, and so changes nothing.
            telling = [entry for entry in legal_additions(graph, study.scores(name)) if entry.gain]
            best = _without(telling, search.forbidden)
            offers = [(Edit(add=(entry.edge,)), -entry.gain) for entry in best]
            _offer(study, name, offers, "No edge that the data can judge may be added.")
    if removing.open:
        with removing:
            weakest = _without([entry for entry in strengths if entry.legal], search.required)
            offers = [(Edit(remove=(entry.edge,)), entry.gain) for entry in weakest]
            _offer(study, name, offers, "No edge can be removed on its own.")
    if choosing.open:
        with choosing:
            pair = pick_pair(graph.vertices, "edit")
            present = pair is not None and graph.has_edge(*pair)
            edges = (pair,) if pair else ()
            with st.container(horizontal=True):
                st.button(
                    "Add edge",
                    disabled=not pair or present,
                    on_click=actions.edit,
                    args=(name, Edit(add=edges)),
                )
                st.button(
                    "Remove edge",
                    disabled=not present,
                    on_click=actions.edit,
                    args=(name, Edit(remove=edges)),
                )


def pick_pair(names: Sequence[str], key: str) -> Edge | None:
    """Two boxes for the ends of an edge. None until they name two different variables."""
    a, b = (
        st.selectbox(label, names, index=None, key=f"graph {key} {label}", placeholder="Choose a variable")
        for label in ("From", "To")
    )
    return (a, b) if a is not None and b is not None and a != b else None


def _without(entries: Sequence[EdgeGain], excluded: Sequence[Edge]) -> list[EdgeGain]:
    ends = set(map(frozenset, excluded))
    return [entry for entry in entries if frozenset(entry.edge) not in ends][:_SUGGESTIONS]


def _offer(study: Study, name: str, offers: Sequence[tuple[Edit, float]], if_none: str) -> None:
    if not offers:
        say(if_none, "caption")
        return
    with st.container(gap="xsmall"):
        for edit, change in offers:
            (edge,) = edit.add + edit.remove
            ends, number, button = st.columns([11, 4, 4], gap="xsmall", vertical_alignment="center")
            with ends:
                say(edge_name([short_label(end) for end in edge]))
            number.text(_signed(change), width="stretch", text_alignment="right")
            button.button(
                "Add" if edit.add else "Drop",
                key=f"graph offer {name!r} {edit!r}",
                width="stretch",
                on_click=actions.edit,
                args=(name, edit),
            )
    say(
        f"Each number is the change in {study.project.options.search.score_name} that a click brings. "
        "Below zero is better.",
        "caption",
    )


def _effect(study: Study, change: float) -> str:
    verdict = "no change" if round(change, 1) == 0 else "better" if change < 0 else "worse"
    return f"Change in {study.project.options.search.score_name}: {_signed(change)} ({verdict})."


def _signed(number: float) -> str:
    return f"{number:+z,.1f}".replace("-", "−")
