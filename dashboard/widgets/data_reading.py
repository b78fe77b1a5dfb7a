"""How a file was read, and the controls that read it another way."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from typing import Any

import streamlit as st

from dashboard import state
from dashboard.widgets.inputs import bound
from dashboard.widgets.tables import compact, show_table
from dashboard.widgets.text import bullets, say
from odmgm_core.analysis.project import Project
from odmgm_core.tables.dataset import Dataset
from odmgm_core.tables.read_options import ReadOptions
from odmgm_core.tables.reading import Table, read_table

_PREVIEW_ROWS = 200
_MOST_SHOWN = 3
_MARKS = {
    ",": "comma",
    ";": "semicolon",
    "\t": "tab",
    "|": "bar",
    " ": "space",
    ".": "point",
    "'": "apostrophe",
    "": "none",
}
_ENCODINGS = ["utf-8", "utf-16", "cp1252", "mac_roman", "cp1250", "cp1251", "shift_jis", "gb18030"]
# Each is detected in the light of those before it, so a change detects the later ones again.
_ORDER = ("sheet", "encoding", "separator", "header_row", "footer_rows", "decimal", "thousands")


def warnings(project: Project) -> None:
    found = state.current_study().dataset.warnings if state.usable(project) else ()
    show_warnings([*project.table.warnings, *found])


def show_warnings(texts: Sequence[str]) -> None:
    # A fold is as high as the one line that it would hide.
    shown = len(texts) if len(texts) == _MOST_SHOWN + 1 else _MOST_SHOWN
    if texts:
        say("\n".join(texts[:shown]), "warning")
    if more := texts[shown:]:
        with st.expander(f"{len(more)} more to check"):
            bullets(tuple(more))


def preview(table: Table) -> None:
    st.dataframe(table.frame.head(_PREVIEW_ROWS), **compact(table.frame))
    st.caption(f"The first {min(_PREVIEW_ROWS, len(table.frame)):,} of {len(table.frame):,} rows, as read.")


def table_reading(project: Project) -> None:
    bullets(project.table.notes)
    if state.usable(project):
        lost_entries(state.current_study().dataset, "entries.csv")
    options(project.table, lambda table: state.propose(project.with_table(table)), "table")


def lost_entries(data: Dataset, file_name: str) -> None:
    if len(data.entries):
        st.write("These entries of continuous columns are no finite numbers:")
        show_table(data.entries, file_name, **compact(data.entries, 5))


def options(table: Table, receive: Callable[[Table], object], key: str) -> None:
    """A control for each setting that applies to the file's format, showing what was detected."""
    now = table.options

    def control(widget: Callable[..., Any], label: str, field: str, value: Any, **settings: Any) -> None:
        def change(new: Any) -> None:
            later = _ORDER[_ORDER.index(field) + 1 :] if field in _ORDER else ()
            asked = replace(now, **dict.fromkeys(later), **{field: new})
            receive(read_table(table.content, name=table.name, options=asked))

        if value is not None:
            bound(widget, label, value, change, key=f"reading {key} {field}", **settings)

    def menu(label: str, field: str, choices: Sequence[str], **settings: Any) -> None:
        value = getattr(now, field)
        control(
            st.selectbox,
            label,
            field,
            value,
            options=list(dict.fromkeys([*choices, value])),
            width=150,
            **settings,
        )

    def marks(mark: str) -> str:
        return _MARKS.get(mark, mark)

    with st.container(horizontal=True):
        menu("Sheet", "sheet", table.sheets)
        menu("Encoding", "encoding", _ENCODINGS, accept_new_options=True)
        menu("Separator", "separator", [",", ";", "\t", "|", " "], format_func=marks)
        control(st.number_input, "Header row (0: none)", "header_row", now.header_row, min_value=0, width=150)
        control(st.number_input, "Footer rows", "footer_rows", now.footer_rows, min_value=0, width=150)
        menu("Decimal mark", "decimal", [".", ","], format_func=marks)
        menu("Thousands mark", "thousands", ["", ",", ".", " ", "'"], format_func=marks)
    missing = list(now.missing or ())
    label = "Entries that mean missing (type to add one, such as -999)"
    control(st.multiselect, label, "missing", missing, options=missing, accept_new_options=True)
    st.button(
        "Detect everything again",
        key=f"detect {key}",
        on_click=state.attempt,
        args=(lambda: receive(read_table(table.content, name=table.name, options=ReadOptions())),),
    )
