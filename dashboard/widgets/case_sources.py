"""Where a case comes from: a row of the table, a form, or a file."""

from collections.abc import Callable
from dataclasses import replace

import numpy as np
import streamlit as st

from dashboard import state
from dashboard.widgets import data_reading, verdicts
from dashboard.widgets.inputs import bound, progress_bar, remembered, upload
from dashboard.widgets.text import bullets, literal
from odmgm_core.analysis.case import Case
from odmgm_core.analysis.result import Result
from odmgm_core.analysis.study import Study
from odmgm_core.errors import ODMGMError
from odmgm_core.tables.cases import match_cases, typed_case
from odmgm_core.tables.names import quoted
from odmgm_core.tables.reading import Table, read_table

ROW, TYPED, FILE = "A row of the table", "Type in a case", "A file of cases"
_FIELDS_ACROSS = 6


def show_row(position: int) -> None:
    """Open a row of the table on the case page."""
    state.choose("source", ROW)
    state.choose("row", position)
    st.switch_page("views/case.py")


def from_table(study: Study) -> Case | None:
    with progress_bar() as progress:
        result = study.result(progress, baseline=False)
    return Case(study, study.dataset, result, _pick_row(result, "Row, the most outlying first", "row"))


def from_form(study: Study) -> Case | None:
    data, stored = study.dataset, state.choice("typed case", {})
    values = {
        name: stored[name]
        for name in data.frame
        if name in stored and isinstance(stored[name], str) == (name in data.discrete)
    }

    def submit() -> None:
        entered = {name: st.session_state[f"typed {name}"] for name in data.frame}
        state.choose("typed case", {name: value for name, value in entered.items() if value is not None})

    def clear() -> None:
        st.session_state.update({f"typed {name}": None for name in data.frame})
        state.choose("typed case", {})

    # Above a screenful of fields, the form scrolls by itself so that its button and the answer stay in view.
    with st.form("typed case"):
        with st.container(
            height=290 if len(data.frame.columns) > 4 * _FIELDS_ACROSS else "content", border=False
        ):
            for index, (name, column) in enumerate(data.frame.items()):
                if index % _FIELDS_ACROSS == 0:
                    places = st.columns(_FIELDS_ACROSS, vertical_alignment="bottom")
                place, key = places[index % _FIELDS_ACROSS], f"typed {name}"
                st.session_state.setdefault(key, values.get(name))
                if name in data.discrete:
                    levels = list(column.cat.categories)
                    place.selectbox(
                        literal(name), levels, None, key=key, placeholder="Missing", accept_new_options=True
                    )
                else:
                    hint = f"{column.min():.6g} to {column.max():.6g}"
                    place.number_input(literal(name), value=None, key=key, format="%.10g", placeholder=hint)
        with st.container(horizontal=True, vertical_alignment="center"):
            st.form_submit_button("Test this case", type="primary", on_click=submit)
            st.form_submit_button("Clear", on_click=clear)
            st.caption("Leave empty what you do not know. The grey figures are the range in the table.")
    if not values:
        return None
    case = replace(typed_case(values, data), ids=np.array(["typed in"], object))
    data_reading.show_warnings(case.warnings)
    with progress_bar() as progress:
        return Case(study, case, study.test_cases(case, progress), 0, typed=True)


def from_file(study: Study) -> Case | None:
    project = study.project

    def receive(table: Table) -> None:
        study.encode(match_cases(table, study.dataset))  # raises, so that a bad file replaces nothing
        state.update(replace(project, cases=table))
        state.choose("file row", None)
        st.session_state.pop("ticked case", None)

    def picker() -> None:
        label = "Upload new cases, one per row. Columns are matched by name, and any may be absent."
        upload(label, lambda content, name: receive(read_table(content, name=name)))

    if project.cases is None:
        picker()
        return None
    with (
        details := st.expander(
            f"{literal(project.cases.name)}: replace it, remove it, or see how it was read"
        )
    ):
        picker()
        st.button("Remove these cases", on_click=state.update, args=(replace(project, cases=None),))
        bullets(project.cases.notes)
        data_reading.options(project.cases, receive, "cases")
    cases = study.cases
    assert cases is not None
    with details:
        bullets(cases.notes)
        data_reading.lost_entries(cases, "entries of the cases.csv")
    data_reading.show_warnings(cases.warnings)
    with progress_bar() as progress:
        result = study.test_cases(cases, progress)
    if len(cases.ids) == 1:
        return Case(study, cases, result, 0)

    def pick(position: int) -> None:
        # A tick stays on, so only a new one may overrule the menu below.
        if st.session_state.get("ticked case") != position:
            st.session_state["ticked case"] = position
            state.choose("file row", position)

    verdicts.answer(result, study.notes(), "case")
    if len(result.classes) > 1:
        verdicts.upset_section(result, pick, "cases")
    verdicts.table_section(result, lambda: study.test_cases(cases, baseline=True), pick, "cases")
    st.subheader("One case", anchor=False)
    return Case(study, cases, result, _pick_row(result, "Case, the most outlying first", "file row"))


SOURCES: dict[str, Callable[[Study], Case | None]] = {ROW: from_table, TYPED: from_form, FILE: from_file}


def _pick_row(result: Result, label: str, name: str) -> int:
    listed = result.most_outlying()[: verdicts.MOST_SENT].tolist()
    if (chosen := state.choice(name)) is not None and chosen < len(result.ids) and chosen not in listed:
        listed.insert(0, chosen)
    repeated = len(set(result.ids[listed])) < len(listed)
    own = np.append(np.array(result.labels.categories, object), "")[result.labels.codes]

    def text(row: int) -> str:
        label = "" if result.screening or not own[row] else f" ({own[row]})"
        return f"{result.ids[row]}{label}{f', row {row + 1}' if repeated else ''}"

    def find(wanted: str) -> None:
        if not len(found := np.flatnonzero(result.ids == wanted.strip())):
            raise ODMGMError(f"No row has the ID {quoted([wanted])}. IDs look like {quoted(result.ids[:1])}.")
        state.choose(name, int(found[0]))

    with st.container(horizontal=True):
        position = remembered(st.selectbox, label, name, listed, format_func=text, width=320)
        if len(result.ids) > verdicts.MOST_SENT:
            bound(st.text_input, "Or any row, by its ID", "", find, key=f"find {name}", width=200)
    return position
