"""The sandbox of the learn page: its state, and the ordinary controls that change it."""

from collections.abc import Callable

import streamlit as st

from dashboard import state
from dashboard.graph_editor.canvas import Request
from dashboard.graph_editor.history import History
from dashboard.graph_editor.sandbox import MOST_VERTICES, PRESETS, Sandbox

SUBJECT = "sandbox"
_HISTORY = "learn history"


def sandbox() -> Sandbox:
    return _history().present


def show(other: Sandbox) -> None:
    """Replace the sandbox, as a step that can be undone."""
    _step(lambda history: history.then(other))


def carry_out(request: Request) -> None:
    show(sandbox().after(request))


def toolbar() -> bool:
    """Presets, undo and redo. Returns whether the star graph is asked for."""
    with st.container(horizontal=True, vertical_alignment="center"):
        for name, preset in PRESETS.items():
            chosen = preset.graph == sandbox().graph
            st.button(name, type="primary" if chosen else "secondary", on_click=show, args=[preset])
        star = st.toggle("Star graph", key="learn star", persist_state="session")
        st.space("stretch")
        history = _history()
        st.button(
            "Undo", icon=":material/undo:", disabled=not history.past, on_click=_step, args=[History.undone]
        )
        st.button(
            "Redo", icon=":material/redo:", disabled=not history.future, on_click=_step, args=[History.redone]
        )
    return star


def keyboard_controls() -> None:
    """All that the canvas can do, without a pointer."""
    graph = sandbox().graph
    names = sorted(graph.vertices)

    def button(label: str, request: Request, possible: bool) -> None:
        st.button(label, disabled=not possible, on_click=carry_out, args=[request])

    with st.container(horizontal=True, vertical_alignment="bottom"):
        a = st.selectbox("Vertex", names, width=110) or ""
        b = st.selectbox("Other vertex", [name for name in names if name != a], width=110) or ""
        button("Add edge", Request("add edge", SUBJECT, (a, b)), bool(b) and not graph.has_edge(a, b))
        button("Remove edge", Request("remove edge", SUBJECT, (a, b)), graph.has_edge(a, b))
    with st.container(horizontal=True):
        button("Switch its type", Request("switch type", SUBJECT, (a,)), bool(a))
        button("Remove the vertex", Request("remove vertex", SUBJECT, (a,)), bool(a))
        button("Add a vertex", Request("add vertex", SUBJECT), len(names) < MOST_VERTICES)


def _history() -> History[Sandbox]:
    # The session's copy outlives the opening of a table, and the kept one a refresh.
    return st.session_state.setdefault(
        _HISTORY, state.choice(_HISTORY, History(next(iter(PRESETS.values()))))
    )


def _step(change: Callable[[History[Sandbox]], History[Sandbox]]) -> None:
    st.session_state[_HISTORY] = change(_history())
    state.choose(_HISTORY, st.session_state[_HISTORY])
