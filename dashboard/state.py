"""What one user is working on. It lives in the server's memory, and nothing is written to disk.

The session holds the work. A copy is kept under an unguessable key in the page's address, which is all
that survives a refresh.
"""

import secrets
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import Any

import streamlit as st

from dashboard.widgets.text import Tone
from odmgm_core.analysis.memo import Memo
from odmgm_core.analysis.project import Project
from odmgm_core.analysis.project_file import is_project, read_project
from odmgm_core.analysis.study import Study
from odmgm_core.errors import ODMGMError
from odmgm_core.tables.reading import read_table

_KEY = "work"
# Results are filed under a digest of the table, so only someone who has the table can reach them.
_RESULTS = Memo(2 * 2**30)
_KEPT_WORK = Memo(2**30)


@dataclass(frozen=True)
class Work:
    project: Project | None = None
    choices: Mapping[str, Any] = field(default_factory=dict)
    """What the pages are showing: the class, the row, a typed case."""


@dataclass(frozen=True)
class Pending:
    """A change that waits for consent, and what it would drop."""

    project: Project
    losses: Sequence[str]
    fresh: bool


def restore() -> bool:
    """Take up the work that the address names, and keep its key there. Returns whether the session is new."""
    if new := "key" not in st.session_state:
        asked = st.query_params.get(_KEY)
        kept = _KEPT_WORK.get(asked)
        st.session_state.key = asked if kept else secrets.token_urlsafe(24)
        st.session_state.work = kept or Work()
        if asked and not kept:
            notify(
                "The work at this address is no longer in the server's memory. Open a saved project, "
                "or the table."
            )
    if st.session_state.work != Work() and st.query_params.get(_KEY) != st.session_state.key:
        st.query_params[_KEY] = st.session_state.key
    return new


def project() -> Project | None:
    return st.session_state.work.project


def study_of(project: Project) -> Study:
    return Study(project, _RESULTS)


def current_study() -> Study:
    """The study of the open project. With none open, the page says so and stops."""
    if (current := project()) is None:
        st.info("This page needs a table.")
        st.page_link("views/data.py", label="Upload one, or open a sample", icon=":material/arrow_forward:")
        st.stop()
    if st.session_state.get("study") is None or st.session_state.study.project is not current:
        st.session_state.study = study_of(current)
    return st.session_state.study


def update(project: Project) -> None:
    """Replace the open project. Where its variables or classes may change, use `propose`."""
    _keep(replace(st.session_state.work, project=project))


def choice(name: str, default: Any = None) -> Any:
    return st.session_state.work.choices.get(name, default)


def choose(name: str, value: Any) -> None:
    """Remember what a page shows, across pages and a refresh, until another table is opened."""
    work = st.session_state.work
    _keep(replace(work, choices={**work.choices, name: value}))


def propose(changed: Project) -> None:
    """Change the table's reading or columns. A change that would drop graph work waits for consent."""
    current = st.session_state.work.project
    revised, losses = current.revised(changed)
    if changed.table is current.table and usable(current):
        _ = study_of(revised).rows  # raises, so that a bad choice leaves working settings alone
    _offer(Pending(revised, losses, fresh=False))


def open_project(opened: Project) -> None:
    """Start on another project, with consent if graph work would be lost."""
    current, losses = project(), []
    if current is not None:
        losses = [f"The edits to the graph of class {name}" for name, edits in current.edits.items() if edits]
        losses += [f"The supplied graph of class {name}" for name in current.graphs]
    _offer(Pending(opened, losses, fresh=True))


def open_table(
    content: bytes, name: str, discrete: Sequence[str] = (), class_column: str | None = None
) -> None:
    """Open a table that the dashboard made. Columns other than `discrete` and the class are continuous."""
    opened = replace(Project.of(read_table(content, name=name), class_column), id_column=None)
    continuous = [column for column in opened.table.frame if column not in (*discrete, class_column)]
    open_project(opened.with_columns(discrete, kind="discrete").with_columns(continuous, kind="continuous"))


def open_file(content: bytes, name: str) -> None:
    """Open a user's table or project file. A new version of the open table keeps the choices made for it."""
    if is_project(name, content):
        open_project(read_project(content))
        return
    table, current = read_table(content, name=name), project()
    if current and current.table.name == name and list(current.table.frame) == list(table.frame):
        propose(current.with_table(table))
        notify(f"Read {name} again, keeping your columns, settings and graph edits.")
    else:
        open_project(Project.of(table))


def pending() -> Pending | None:
    return st.session_state.get("pending")


def settle_pending(accept: bool) -> None:
    change = st.session_state.pop("pending", None)
    if change and accept:
        _offer(replace(change, losses=()))


def usable(project: Project) -> bool:
    """Whether the columns make a table that can be modelled."""
    try:
        return len(study_of(project).rows) > 0
    except ODMGMError:
        return False


def notify(text: str, tone: Tone = "info") -> None:
    """Show a message at the top of the page on its next drawing."""
    st.session_state.setdefault("notices", []).append((text, tone))


def attempt(action: Callable[..., object], *arguments: object) -> None:
    """Run a widget's action. If it refuses, say why and change nothing."""
    try:
        action(*arguments)
    except ODMGMError as error:
        notify(str(error), "error")


def _offer(change: Pending) -> None:
    if change.losses:
        st.session_state.pending = change
    elif change.fresh:
        _keep(Work(change.project))
    else:
        update(change.project)


def _keep(work: Work) -> None:
    if work.project is not project():
        st.session_state.pop("pending", None)  # It was made from the project that is now replaced.
    st.session_state.work = work
    tables = [table for table in (work.project.table, work.project.cases) if table] if work.project else []
    size = sum(2 * len(table.content) + 8 * table.frame.size for table in tables)
    _KEPT_WORK.put(st.session_state.key, work, size + 2**20)
    st.query_params[_KEY] = st.session_state.key
