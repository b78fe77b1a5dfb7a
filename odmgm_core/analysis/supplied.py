"""Putting graphs from elsewhere in the place of those that a project would learn."""

from collections.abc import Mapping
from dataclasses import replace

from odmgm_core.analysis.project import Project
from odmgm_core.analysis.study import Study
from odmgm_core.errors import ODMGMError, listing
from odmgm_core.graphs.files import StoredGraph
from odmgm_core.graphs.mixed_graph import MixedGraph


def with_graphs(study: Study, graphs: Mapping[str, StoredGraph]) -> Project:
    """The project with these classes' graphs supplied, and without their earlier edits.

    A variable that a graph leaves out gets no edges. If any graph does not fit the table, none is used.
    """
    if not graphs:
        raise ODMGMError("The graph file holds no graph. Choose another file.")
    if unknown := [name for name in graphs if name not in study.classes]:
        raise ODMGMError(
            f"There are graphs for {listing(unknown)}, not among the table's classes "
            f"({listing(study.classes)}). Choose the class column they were made for, or correct the names."
        )
    for name, stored in graphs.items():
        _check_fits(stored.graph, name, study)
    project = study.project
    edits = {name: made for name, made in project.edits.items() if name not in graphs}
    return replace(project, graphs={**project.graphs, **graphs}, edits=edits)


def _check_fits(graph: MixedGraph, name: str, study: Study) -> None:
    discrete, continuous = study.dataset.discrete, study.dataset.continuous
    if unknown := [vertex for vertex in graph.vertices if vertex not in discrete + continuous]:
        raise ODMGMError(
            f"The graph of class {name} names {listing(unknown)}, not among the columns in use "
            f"({listing(discrete + continuous)}). Put those columns in use, or take them out of the graph."
        )
    for kind, other, wrong in (
        ("discrete", "continuous", [vertex for vertex in graph.discrete if vertex in continuous]),
        ("continuous", "discrete", [vertex for vertex in graph.continuous if vertex in discrete]),
    ):
        if wrong:
            raise ODMGMError(
                f"The graph of class {name} has {listing(wrong)} as {kind}, and the table as {other}. "
                "Change the type in the table or in the graph."
            )
