"""The project file: a zip of the table's own bytes and of `project.json`, which holds every choice."""

import io
import json
import zipfile
from dataclasses import asdict, replace
from typing import Any

from odmgm_core.analysis.project import Learned, Project, Rule
from odmgm_core.analysis.study import Study
from odmgm_core.errors import ODMGMError, check_choice
from odmgm_core.graphs.edits import Edit
from odmgm_core.graphs.files import StoredGraph, graphs_from_json, graphs_to_json
from odmgm_core.graphs.mixed_graph import MixedGraph
from odmgm_core.graphs.search import Search
from odmgm_core.graphs.unchecked import Edge
from odmgm_core.model.calibration import FOLDS
from odmgm_core.model.options import Options
from odmgm_core.tables.columns import Column
from odmgm_core.tables.limits import open_archive
from odmgm_core.tables.read_options import ReadOptions
from odmgm_core.tables.reading import Table, read_table
from odmgm_core.tables.transforms import TRANSFORMS

FORMAT = 1
SUFFIX = ".odmgm"
_INDEX = "project.json"
_MOST_INDEX_BYTES = 50 * 2**20


def is_project(name: str, content: bytes) -> bool:
    """By its name, or by its first member should it have been renamed."""
    return name.lower().endswith(SUFFIX) or (content[:2] == b"PK" and content.startswith(_INDEX.encode(), 30))


def write_project(study: Study) -> bytes:
    project = study.project
    tables = {"table": project.table, **({"cases": project.cases} if project.cases else {})}
    bases = {name: study.basis(name) for name in study.classes if name not in project.graphs}
    index = {
        "format": FORMAT,
        **{
            key: {"name": t.name, "sha256": t.digest, "reading": asdict(t.options)}
            for key, t in tables.items()
        },
        "columns": [asdict(column) for column in project.columns],
        "class_column": project.class_column,
        "id_column": project.id_column,
        "case_id_column": project.case_id_column,
        "options": asdict(project.options),
        "rule": asdict(project.rule),
        "supplied": graphs_to_json(project.graphs),
        "learned": {
            name: graphs_to_json(
                {str(k): StoredGraph(g, True) for k, g in enumerate((b.graph, *b.fold_graphs))}
            )
            for name, b in bases.items()
        },
        "edits": {name: [asdict(edit) for edit in edits] for name, edits in project.edits.items()},
    }
    buffer = io.BytesIO()
    with zipfile.ZipFile(buffer, "w") as archive:
        for member, content in {
            _INDEX: json.dumps(index).encode(),
            **{k: t.content for k, t in tables.items()},
        }.items():
            # A ZipInfo has a fixed date, so the same project gives the same bytes.
            archive.writestr(zipfile.ZipInfo(member), content, zipfile.ZIP_DEFLATED)
    return buffer.getvalue()


def read_project(content: bytes) -> Project:
    archive = open_archive(content, "The project file")
    try:
        _require(archive.getinfo(_INDEX).file_size <= _MOST_INDEX_BYTES)
        index = json.loads(archive.read(_INDEX))
        json.dumps(index, ensure_ascii=False).encode()  # JSON can spell text that no page could show.
        _require(type(index["format"]) is int and index["format"] >= 1)
        if index["format"] <= FORMAT:
            return _project(index, archive)
    except (LookupError, TypeError, ValueError, AttributeError, ArithmeticError, RecursionError) as error:
        cause = f" {error}" if isinstance(error, ODMGMError) else ""
        raise ODMGMError(
            "The project file is damaged, or is not an ODMGM project. Open an earlier copy, "
            f"or the table itself.{cause}"
        ) from error
    raise ODMGMError(
        f"The project file has format {index['format']}, "
        f"and this version of ODMGM reads format {FORMAT}. Update ODMGM."
    )


def _project(index: dict[str, Any], archive: zipfile.ZipFile) -> Project:
    search = index["options"]["search"]
    search = Search(**search | {key: _edges(search[key]) for key in ("required", "forbidden")})
    project = Project(
        table=_table(index["table"], archive.read("table")),
        columns=tuple(_column(entry) for entry in index["columns"]),
        class_column=index["class_column"],
        id_column=index["id_column"],
        case_id_column=index["case_id_column"],
        options=Options(**index["options"] | {"search": search}),
        rule=Rule(**index["rule"]),
        graphs=graphs_from_json(index["supplied"]),
        edits={
            name: tuple(Edit(_edges(edit["add"]), _edges(edit["remove"])) for edit in edits)
            for name, edits in index["edits"].items()
        },
        cases=_table(index["cases"], archive.read("cases")) if "cases" in index else None,
    )
    _require([column.name for column in project.columns] == list(project.table.frame))
    _require(isinstance(project.case_id_column, str | None))
    rows = Study(project).rows
    search.start(rows.discrete, rows.continuous)
    learned: dict[str, tuple[MixedGraph, ...]] = {}
    for name, stored in index["learned"].items():
        learned[name] = tuple(entry.graph for entry in graphs_from_json(stored).values())
        _require(1 <= len(learned[name]) <= FOLDS + 1)
        _require(all((g.discrete, g.continuous) == (rows.discrete, rows.continuous) for g in learned[name]))
    return replace(project, learned=Learned(project.learning_key, learned))


def _table(entry: dict[str, Any], content: bytes) -> Table:
    _require(isinstance(entry["name"], str))
    table = read_table(content, name=entry["name"], options=ReadOptions(**entry["reading"]))
    _require(table.digest == entry["sha256"])
    return table


def _column(entry: dict[str, Any]) -> Column:
    column = Column(**entry)
    check_choice("a column's type", column.kind, ("discrete", "continuous", "ignored"))
    check_choice("a transform", column.transform, list(TRANSFORMS))
    _require(isinstance(column.reason, str) and column.match_case in (None, True, False))
    return column


def _edges(pairs: list[list[str]]) -> tuple[Edge, ...]:
    _require(all(isinstance(pair, list) and all(isinstance(end, str) for end in pair) for pair in pairs))
    _require(all(a != b for a, b in pairs))
    return tuple((a, b) for a, b in pairs)


def _require(condition: bool) -> None:
    if not condition:
        raise ValueError
