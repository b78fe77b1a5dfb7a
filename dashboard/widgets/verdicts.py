"""A result's headline, UpSet plot and tables. The results page and a file of cases share them."""

from collections.abc import Callable
from dataclasses import replace
from typing import Any

import numpy as np
import streamlit as st

from dashboard import state
from dashboard.advice import NULL_ADVICE
from dashboard.figures import upset
from dashboard.widgets.charts import chart, clicked
from dashboard.widgets.inputs import bound
from dashboard.widgets.tables import compact, download, readable
from dashboard.widgets.text import say
from odmgm_core.analysis.intersections import intersections
from odmgm_core.analysis.project import LEAST_ALPHA, Project
from odmgm_core.analysis.result import Result
from odmgm_core.analysis.summary import caveats, headline
from odmgm_core.analysis.verdict_table import verdict_table
from odmgm_core.errors import counted

MOST_SENT = 3_000
"""Rows that go to the browser at once. Longer tables are paged by the server, and cannot be clicked."""
_NULLS = {"calibrated": "Calibrated", "model": "The paper's"}
Pick = Callable[[int], None]


def title(text: str, project: Project, screening: bool = False) -> None:
    """The page's title, with alpha and the null beside it."""

    def change(**changes: Any) -> None:
        current = state.current_study().project
        state.update(replace(current, rule=replace(current.rule, **changes)))

    rule = project.rule
    with st.container(horizontal=True, vertical_alignment="bottom"):
        st.title(text, anchor=False, width="stretch")
        if screening and rule.null_for(screening) == "model":
            hint = (
                "Benjamini-Hochberg: about alpha of the excluded rows are then false alarms, "
                "if the model holds."
            )
            bound(st.toggle, "Adjust for many rows", rule.adjust, lambda on: change(adjust=on), help=hint)
        limits = {"min_value": LEAST_ALPHA, "max_value": 0.999, "step": 0.01, "format": "%g", "width": 130}
        bound(
            st.number_input, "Alpha", float(rule.alpha), lambda alpha: change(alpha=round(alpha, 6)), **limits
        )
        bound(
            st.segmented_control,
            "Null",
            rule.null_for(screening),
            lambda null: change(null=null),
            options=list(_NULLS),
            format_func=_NULLS.get,
            required=True,
            help="\n\n".join(f"**{name}** {NULL_ADVICE[null]}." for null, name in _NULLS.items()),
        )


def answer(result: Result, notes: list[str], noun: str = "row") -> None:
    say(headline(result, noun), "lead")
    if texts := [*caveats(result, noun), *notes]:
        say("\n".join(texts), "warning")


def upset_section(result: Result, pick: Pick, key: str) -> None:
    with st.container(horizontal=True, vertical_alignment="center"):
        st.subheader("Plausible classes", anchor=False, width="stretch")
        coloured = len(result.labels.categories) > 1 and st.toggle(
            "Colour by true class", key=f"{key} colour", persist_state="session"
        )
    if not result.decided.any():
        say("There is no UpSet plot, because no row has a verdict in every class that can be judged.", "info")
        return
    found = intersections(result, upset.MOST_BARS)
    figure = upset.upset(found, result.labels if coloured else None)
    # A selection is a bar's number, which must not outlive the bars that it was made on.
    bars = hash(tuple((one.classes, one.rows.tobytes()) for one in found.largest))
    reading = f"{upset.how_to_read(found)} Click a bar to list its rows."
    bar = clicked(
        chart(figure, reading, key=f"{key} upset {bars}", on_select="rerun", selection_mode="points")
    )
    if bar is not None:
        chosen = found.largest[bar]
        with st.container(border=True):
            say(f"{counted(len(chosen.rows), 'row')} {upset.describe(chosen)}", "heading")
            if len(chosen.rows):
                _rows(result, chosen.rows, pick, f"{key} bar", most_rows=7)
                download(
                    lambda: verdict_table(result, chosen.rows), f"{key} selection.csv", "Download these rows"
                )


def table_section(result: Result, with_baseline: Callable[[], Result], pick: Pick, key: str) -> None:
    st.subheader("Verdicts", anchor=False)
    order = result.most_outlying()
    _rows(result, order, pick, f"{key} table", most_rows=11)
    with st.container(horizontal=True):
        download(lambda: verdict_table(result, order), f"{key} verdicts.csv", "Download this table")
        download(
            lambda: with_baseline().long_table(), f"{key} tests.csv", "Download every test, with fall-backs"
        )


def _rows(result: Result, rows: np.ndarray, pick: Pick, key: str, most_rows: int) -> None:
    everything = len(rows) > MOST_SENT and st.toggle(
        f"Show all {len(rows):,} rows, not the first {MOST_SENT:,}", key=f"{key} all"
    )
    shown = rows if everything else rows[:MOST_SENT]
    table = verdict_table(result, shown)
    look: dict[str, Any] = compact(table, most_rows) | {"column_config": readable(table)}
    if "fallback" in table:
        look["column_config"]["fallback"]["width"] = 450
    if everything:
        st.dataframe(table, lazy=True, **look)
        return
    key = f"{key} {hash(shown.tobytes())}"
    selected = st.dataframe(
        table, key=key, on_select="rerun", selection_mode="single-row", **look
    ).selection.rows
    st.caption("A row is excluded where p is at most alpha. Tick a row to see why; click a heading to sort.")
    if selected:
        pick(int(shown[selected[0]]))
