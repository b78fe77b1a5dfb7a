"""The graph file: one graph per class, as JSON.

    {"format": 1, "graphs": {CLASS: {"discrete": [], "continuous": [], "edges": [[a, b]], "learned": true}}}

"learned" may be left out, and is then false. The order of the variables is kept, because it breaks ties in
the perfect numbering.
"""

import json
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

from odmgm_core.errors import ODMGMError
from odmgm_core.graphs.mixed_graph import MixedGraph
from odmgm_core.tables.limits import MAX_CLASSES, MAX_COLUMNS, check_bytes

FORMAT = 1
_FIX = "Choose a graphs.json that ODMGM wrote."


@dataclass(frozen=True)
class StoredGraph:
    graph: MixedGraph
    learned: bool = False
    """Whether it was learned from data. Reused on the same rows, such a graph rejects a little too often."""


def read_graphs(content: bytes) -> dict[str, StoredGraph]:
    """The graphs of a graph file, by class.

    >>> stored = {"a": StoredGraph(MixedGraph(["sex"], ["age"], [("sex", "age")]), learned=True)}
    >>> read_graphs(write_graphs(stored)) == stored
    True
    """
    check_bytes(len(content), "The graph file")
    try:
        parsed = json.loads(content)
    except json.JSONDecodeError as error:
        raise ODMGMError(
            f"The graph file is damaged or is not JSON (line {error.lineno}, column {error.colno}). {_FIX}"
        ) from error
    except (ValueError, RecursionError) as error:
        raise ODMGMError(f"The graph file is damaged or is not JSON. {_FIX}") from error
    return graphs_from_json(parsed)


def write_graphs(graphs: Mapping[str, StoredGraph]) -> bytes:
    """A graph file in UTF-8, with one line per class."""
    lines = ",\n".join(
        f"{json.dumps(name, ensure_ascii=False)}: {json.dumps(entry, ensure_ascii=False)}"
        for name, entry in graphs_to_json(graphs)["graphs"].items()
    )
    return f'{{"format": {FORMAT}, "graphs": {{\n{lines}\n}}}}\n'.encode()


def graphs_to_json(graphs: Mapping[str, StoredGraph]) -> dict[str, Any]:
    """The content of a graph file, as plain lists and dicts."""
    return {"format": FORMAT, "graphs": {name: _entry(stored) for name, stored in graphs.items()}}


def graphs_from_json(obj: object) -> dict[str, StoredGraph]:
    """The graphs in the parsed content of a graph file."""
    if not isinstance(obj, dict) or type(obj.get("format")) is not int or obj["format"] < 1:
        raise ODMGMError(f'This is not a graph file: it has no "format" number. {_FIX}')
    if obj["format"] > FORMAT:
        raise ODMGMError(
            f"The graph file has format {obj['format']}, and this version of ODMGM reads format {FORMAT}. "
            "Update ODMGM."
        )
    entries = obj.get("graphs")
    if not isinstance(entries, dict) or not _are_names(list(entries)):
        raise ODMGMError(f'The graph file is damaged: it has no "graphs" listed by class. {_FIX}')
    if len(entries) > MAX_CLASSES:
        raise ODMGMError(f"The graph file has more than the limit of {MAX_CLASSES:,} classes. {_FIX}")
    graphs = {}
    for name, entry in entries.items():
        try:
            graphs[name] = _stored(entry)
        except ODMGMError as error:
            raise ODMGMError(f"The graph of class {name} cannot be used. {error}") from error
    return graphs


def _entry(stored: StoredGraph) -> dict[str, Any]:
    return {
        "discrete": list(stored.graph.discrete),
        "continuous": list(stored.graph.continuous),
        "edges": [list(edge) for edge in stored.graph.edges],
        **({"learned": True} if stored.learned else {}),
    }


def _stored(entry: object) -> StoredGraph:
    if not isinstance(entry, dict):
        raise ODMGMError('It must hold "discrete", "continuous" and "edges".')
    for field in ("discrete", "continuous"):
        if not _are_names(entry.get(field)):
            raise ODMGMError(f'Its "{field}" must be a list of names in quotes.')
    if len(entry["discrete"]) + len(entry["continuous"]) > MAX_COLUMNS:
        raise ODMGMError(f"It has more than the limit of {MAX_COLUMNS:,} variables.")
    edges, learned = entry.get("edges"), entry.get("learned", False)
    if not isinstance(edges, list) or not all(_are_names(edge) and len(edge) == 2 for edge in edges):
        raise ODMGMError('Its "edges" must be a list of pairs of names, such as [["age", "chol"]].')
    if not isinstance(learned, bool):
        raise ODMGMError('Its "learned" must be true or false.')
    return StoredGraph(MixedGraph(entry["discrete"], entry["continuous"], edges), learned)


def _are_names(value: object) -> bool:
    # JSON can spell half of a surrogate pair, which no page or file could then show.
    return isinstance(value, list) and all(
        isinstance(name, str) and name.encode(errors="replace").decode() == name for name in value
    )
