"""The changes that the graph page makes to the project, and what it remembers about them."""

from collections.abc import Callable, Collection, Hashable, Mapping
from dataclasses import dataclass, field, replace

import streamlit as st

from dashboard import state
from dashboard.figures.graph_layout import Layout, Point, graph_layout
from dashboard.graph_editor.canvas import Request
from dashboard.graph_editor.history import History
from odmgm_core.analysis.project import Project
from odmgm_core.analysis.study import Study
from odmgm_core.analysis.supplied import with_graphs
from odmgm_core.errors import listing
from odmgm_core.graphs.decomposability import is_decomposable
from odmgm_core.graphs.edits import Edit
from odmgm_core.graphs.files import StoredGraph
from odmgm_core.graphs.unchecked import UncheckedGraph

_CLASS = "class "


@dataclass(frozen=True)
class Version:
    """What the project holds for one class. The default is the graph as learned."""

    supplied: StoredGraph | None = None
    edits: tuple[Edit, ...] = ()

    @classmethod
    def of(cls, project: Project, name: str) -> "Version":
        return cls(project.graphs.get(name), project.edits.get(name, ()))

    def put_in(self, project: Project, name: str) -> Project:
        graphs = {
            other: stored for other, stored in {**project.graphs, name: self.supplied}.items() if stored
        }
        edits = {other: made for other, made in {**project.edits, name: self.edits}.items() if made}
        return replace(project, graphs=graphs, edits=edits)


@dataclass
class Memory:
    """All that is no part of the project. It is forgotten when the table or its variables change."""

    data_key: Hashable
    histories: dict[str, History[Version]] = field(default_factory=dict)
    refused: dict[str, tuple[Edit, ...]] = field(default_factory=dict)
    moved: dict[str, dict[str, Point]] = field(default_factory=dict)


def memory(study: Study) -> Memory:
    kept = st.session_state.get("graph memory")
    if kept is None or kept.data_key != study.project.data_key:
        kept = st.session_state["graph memory"] = Memory(study.project.data_key)
    return kept


def class_subject(name: str) -> str:
    return _CLASS + name


def named_classes(names: Collection[str]) -> str:
    return f"{'class' if len(names) == 1 else 'classes'} {listing(names)}"


def layout_of(study: Study, subject: str, graph: UncheckedGraph) -> Layout:
    """The graph's layout, with the vertices that the user has dragged."""
    return graph_layout(graph).moved(memory(study).moved.get(subject, {}))


def history(study: Study, name: str) -> History[Version]:
    version, known = Version.of(study.project, name), memory(study).histories.get(name)
    if known and known.present == version:
        return known
    # After a refresh, or in a reopened project, the edits themselves are still there to undo.
    return History(
        version, tuple(replace(version, edits=version.edits[:n]) for n in range(len(version.edits)))
    )


def carry_out(request: Request) -> None:
    study, name = state.current_study(), request.subject.removeprefix(_CLASS)
    match request.action, request.vertices:
        case "move", (vertex,) if request.place:
            memory(study).moved.setdefault(request.subject, {})[vertex] = request.place
        case "add edge", (a, b) if name in study.classes:
            edit(name, Edit(add=((a, b),)), hurried=request.hurried)
        case "remove edge", (a, b) if name in study.classes:
            edit(name, Edit(remove=((a, b),)), hurried=request.hurried)


def edit(name: str, change: Edit, hurried: bool = False) -> None:
    """Make the edit if it is legal, and else note that it was refused.

    A `hurried` edit leaves earlier refusals standing, since nobody can have read them yet.
    """
    study = state.current_study()
    graph, refused = study.graph(name), memory(study).refused
    if (
        not change.variables.issubset(graph.vertices)
        or (edited := change.applied_to(graph)).edges == graph.edges
    ):
        return
    earlier = refused.get(name, ()) if hurried else ()
    if is_decomposable(edited):
        version = Version.of(study.project, name)
        _commit(study, {name: history(study, name).then(replace(version, edits=(*version.edits, change)))})
        refused[name] = earlier
    else:
        refused[name] = (*earlier, change)


def dismiss(name: str) -> None:
    """Forget the latest refusal, which uncovers the one before it."""
    refused = memory(state.current_study()).refused
    refused[name] = refused.get(name, ())[:-1]


def travel(name: str, step: Callable[[History[Version]], History[Version]]) -> None:
    """Undo, redo or reset the class's graph."""
    study = state.current_study()
    _commit(study, {name: step(history(study, name))})


def supply(graphs: Mapping[str, StoredGraph]) -> None:
    """Replace these classes' graphs, as a step that each of them can undo."""
    study = state.current_study()
    project = with_graphs(study, graphs)
    _commit(study, {name: history(study, name).then(Version.of(project, name)) for name in graphs})


def _commit(study: Study, histories: Mapping[str, History[Version]]) -> None:
    project, kept = study.project, memory(study)
    for name, changed in histories.items():
        project = changed.present.put_in(project, name)
        kept.refused.pop(name, None)
    state.update(project)
    kept.histories.update(histories)
