"""From the flags of `odmgm test` to a project. A flag that is given overrides a guess or a saved choice."""

from collections import Counter
from collections.abc import Collection
from dataclasses import replace
from types import SimpleNamespace
from typing import Any

from odmgm_core.analysis.project import ALL_ROWS, Project
from odmgm_core.analysis.project_file import is_project, read_project
from odmgm_core.analysis.study import Study
from odmgm_core.analysis.supplied import with_graphs
from odmgm_core.errors import ODMGMError
from odmgm_core.graphs.files import read_graphs
from odmgm_core.tables.names import quoted, require
from odmgm_core.tables.read_options import DEFAULT_MISSING, ReadOptions
from odmgm_core.tables.reading import load, read_table

_READING = ("sheet", "encoding", "separator", "decimal", "thousands", "header_row", "footer_rows")
_KINDS = {"discrete": "discrete", "continuous": "continuous", "ignore": "ignored"}


def project_from(flags: SimpleNamespace) -> Project:
    content, name = load(flags.table), flags.table.name
    if is_project(name, content):
        saved = project = read_project(content)
        if (reading := _reading(flags, saved.table.options)) != saved.table.options:
            project = saved.with_table(
                read_table(saved.table.content, name=saved.table.name, options=reading)
            )
    else:
        saved = project = Project.of(
            read_table(content, name=name, options=_reading(flags, ReadOptions())), flags.class_column
        )

    if flags.cases:
        project = replace(project, cases=read_table(flags.cases))
    roles = _given(flags, "class_column", "id_column")
    if (
        project.cases
        and flags.id_column in project.cases.frame
        and flags.id_column not in project.table.frame
    ):
        roles["case_id_column"] = roles.pop("id_column")
    project = _with_columns(replace(project, **roles), flags)
    if project.id_column == project.class_column and flags.id_column is None:
        project = replace(project, id_column=None)
    project, lost = saved.revised(project)
    if lost:
        raise ODMGMError(
            f"These flags would drop part of the project ({lost[0]}). Change it in the dashboard."
        )
    if flags.graphs:
        project = _with_graphs(project, flags)

    search = replace(
        project.options.search, **({"method": flags.search} if flags.search else {}), **_penalty(flags)
    )
    options = replace(project.options, search=search, **_given(flags, "model", "statistic", "robust", "seed"))
    rule = replace(project.rule, **_given(flags, "alpha", "null", "adjust"))
    if flags.adjust and (project.class_column or project.cases or rule.null == "calibrated"):
        raise ODMGMError(
            "--adjust is for screening a table by the paper's null. Use it without --class, "
            "--cases and --null."
        )
    return replace(project, options=options, rule=rule)


def _given(flags: SimpleNamespace, *names: str) -> dict[str, Any]:
    return {name: getattr(flags, name) for name in names if getattr(flags, name) is not None}


def _split(values: list[str] | None, whole: Collection[str] = ()) -> list[str]:
    """Comma-separated items. One that is in `whole` is a name with a comma in it."""
    items = [item for value in values or [] for item in ([value] if value in whole else value.split(","))]
    return [item.strip() for item in items if item.strip()]


def _reading(flags: SimpleNamespace, start: ReadOptions) -> ReadOptions:
    markers = (*(DEFAULT_MISSING if start.missing is None else start.missing), *_split(flags.missing))
    missing = tuple(marker for marker in markers if marker not in _split(flags.not_missing))
    return replace(start, missing=missing, **_given(flags, *_READING))


def _penalty(flags: SimpleNamespace) -> dict[str, Any]:
    if flags.penalty is None:
        return {}
    try:
        return {"penalty": float(flags.penalty)}
    except ValueError:
        return {"penalty": flags.penalty.lower()}


def _named(project: Project, flags: SimpleNamespace, *rivals: str) -> dict[str, list[str]]:
    """The columns that each of these flags names. No column may be named by two."""
    named = {
        flag: list(dict.fromkeys(_split(getattr(flags, flag), list(project.table.frame)))) for flag in rivals
    }
    if twice := [
        name for name, times in Counter(n for names in named.values() for n in names).items() if times > 1
    ]:
        flag_names = ", ".join(f"--{flag.replace('_', '-')}" for flag in rivals)
        raise ODMGMError(f"{quoted(twice)} is named by more than one of {flag_names}. Choose one.")
    return named


def _with_columns(project: Project, flags: SimpleNamespace) -> Project:
    for flag, names in _named(project, flags, *_KINDS).items():
        project = project.with_columns(names, kind=_KINDS[flag])
        if flag != "ignore" and flags.id_column is None and project.id_column in names:
            project = replace(project, id_column=None)
    for flag, names in _named(project, flags, "match_case", "ignore_case").items():
        project = project.with_columns(names, match_case=flag == "match_case")
    for flag, names in _named(project, flags, "log", "sqrt").items():
        project = project.with_columns(names, transform=flag)
        if others := [name for name in names if project.kinds.get(name) != "continuous"]:
            raise ODMGMError(
                f"--{flag} names {quoted(others)}, which is not continuous. Add it to --continuous."
            )
    return project


def _with_graphs(project: Project, flags: SimpleNamespace) -> Project:
    """The graphs decide which columns are modelled, and as what."""
    graphs = read_graphs(load(flags.graphs))
    kinds = {name: _KINDS[flag] for flag, names in _named(project, flags, *_KINDS).items() for name in names}
    for stored in graphs.values():
        for name in stored.graph.vertices:
            require(
                name,
                list(project.table.frame),
                f"The graph file does not fit: {quoted([project.table.name])}",
            )
            kind = "discrete" if name in stored.graph.discrete else "continuous"
            if name in (project.class_column, flags.id_column):
                raise ODMGMError(
                    f"{quoted([name])} is the class or ID column, but a graph models it. Remove it there."
                )
            if kinds.setdefault(name, kind) != kind:
                raise ODMGMError(
                    f"{quoted([name])} is {kind} in a graph, "
                    f"but {kinds[name]} in a flag or another graph. Make them agree."
                )
    if kinds.get(project.id_column or "", "ignored") != "ignored":
        project = replace(project, id_column=None)
    for name, kind in (dict.fromkeys(project.kinds if graphs else (), "ignored") | kinds).items():
        project = project.with_columns([name], kind=kind)
    if project.class_column is None and len(graphs) == 1:
        graphs = {ALL_ROWS: next(iter(graphs.values()))}
    return with_graphs(Study(project), graphs)
