"""Choosing the class and ID columns, and the type of every other."""

from dataclasses import replace

import pandas as pd
import streamlit as st

from dashboard import state
from dashboard.widgets.inputs import bound
from dashboard.widgets.tables import compact
from dashboard.widgets.text import say
from odmgm_core.analysis.project import Project
from odmgm_core.analysis.result import rows_needed
from odmgm_core.errors import ODMGMError, counted, percent
from odmgm_core.tables.levels import as_text
from odmgm_core.tables.transforms import TRANSFORMS

_CASE = {None: "automatic", True: "kept apart", False: "merged"}
_FIELDS = {"Type": "kind", "Transform": "transform", "Letter case": "match_case"}


def roles(project: Project) -> None:
    """The class and ID columns, what will be tested, and the way on."""
    names = list(project.table.frame)
    left, middle, right = st.columns([3, 3, 2], vertical_alignment="bottom")
    for place, label, field, placeholder in (
        (left, "Class column", "class_column", "None: look for outliers within the table"),
        (middle, "ID column", "id_column", "None: number the rows"),
    ):

        def change(name: str | None, field: str = field) -> None:
            chosen = {"class_column": project.class_column, "id_column": project.id_column}
            chosen = {role: None if column == name else column for role, column in chosen.items()} | {
                field: name
            }
            state.propose(
                replace(project, class_column=chosen["class_column"], id_column=chosen["id_column"])
            )

        bound(
            place.selectbox,
            label,
            getattr(project, field),
            change,
            options=names,
            index=None,
            placeholder=placeholder,
        )
    study = state.current_study()
    try:
        data, size = study.dataset, len(study.rows)
    except ODMGMError as error:
        say(str(error), "error")
        return
    if right.button("See the results", type="primary", icon=":material/arrow_forward:", width="stretch"):
        st.switch_page("views/results.py")
    against = "the rest of the table" if study.screening else counted(len(study.classes), "class", "classes")
    say(
        f"{project.table.name}: {counted(size, 'row')} will be tested against {against}, on "
        f"{len(data.discrete):,} discrete and {counted(len(data.continuous), 'continuous variable')}.",
        "lead",
    )


def column_types(project: Project) -> None:
    columns = [c for c in project.columns if c.name not in (project.class_column, project.id_column)]
    frame = project.table.frame
    listed = pd.DataFrame(
        {
            "Column": [column.name for column in columns],
            "Type": [column.kind for column in columns],
            "Why": [column.reason for column in columns],
            "Examples": [
                ", ".join(map(as_text, frame[c.name].head(200).dropna().unique()[:3])) for c in columns
            ],
            "Gaps": [int(frame[column.name].isna().sum()) for column in columns],
            "Transform": [column.transform for column in columns],
            "Letter case": [_CASE[column.match_case] for column in columns],
        }
    )
    # A new key after each edit makes the grid show the project again, also when the edit was refused.
    key = f"column types {st.session_state.get('column edits', 0)}"

    def change() -> None:
        st.session_state["column edits"] = st.session_state.get("column edits", 0) + 1
        changed = project
        for row, cells in st.session_state[key]["edited_rows"].items():
            settings = {_FIELDS[heading]: value for heading, value in cells.items()}
            if "match_case" in settings:
                settings["match_case"] = {text: value for value, text in _CASE.items()}[
                    settings["match_case"]
                ]
            changed = changed.with_columns([columns[int(row)].name], **settings)
        state.attempt(state.propose, changed)

    choices = {
        "Type": ["discrete", "continuous", "ignored"],
        "Transform": list(TRANSFORMS),
        "Letter case": list(_CASE.values()),
    }
    st.data_editor(
        listed,
        key=key,
        on_change=change,
        disabled=[heading for heading in listed if heading not in _FIELDS],
        column_config={
            "Examples": st.column_config.TextColumn(width=150),
            **{
                name: st.column_config.SelectboxColumn(options=choices[name], required=True)
                for name in _FIELDS
            },
        },
        **compact(listed),
    )
    st.caption(
        "Double-click a type to change it. Discrete columns hold categories; continuous ones, measurements."
    )
    with (
        st.expander("Change several columns at once"),
        st.form("several columns", border=False, clear_on_submit=True),
    ):
        st.multiselect("Columns", listed.Column, key="several names")
        with st.container(horizontal=True):
            for kind in choices["Type"]:
                st.form_submit_button(f"Make {kind}", on_click=_set_kind, args=(project, kind))


def class_sizes(project: Project) -> None:
    if not state.usable(project):
        return
    study = state.current_study()
    if study.screening:
        say("If the rows belong to known classes, choose the class column above.", "info")
        return
    sizes = pd.Series(study.labels).value_counts(sort=False)
    table = pd.DataFrame({"Class": sizes.index.astype(str), "Rows": sizes.to_numpy()})
    st.dataframe(table, **compact(table))
    needed = rows_needed(project.rule.alpha)
    if small := int((sizes < needed).sum()):
        say(
            f"{counted(small, 'class', 'classes')} under {needed} rows: too few to exclude anything "
            f"at {percent(project.rule.alpha)}.",
            "caption",
        )


def _set_kind(project: Project, kind: str) -> None:
    state.attempt(state.propose, project.with_columns(st.session_state["several names"], kind=kind))
