"""The parts of the checks page."""

from math import ceil

import streamlit as st

from dashboard import state
from dashboard.figures import cells, deviances
from dashboard.widgets.charts import chart
from dashboard.widgets.inputs import bound, remembered
from dashboard.widgets.tables import compact, download, show_table
from dashboard.widgets.text import say
from odmgm_core.analysis.checks.class_checks import ClassChecks, all_checks, checks_table
from odmgm_core.analysis.checks.findings import Finding
from odmgm_core.analysis.study import Study
from odmgm_core.tables.transforms import TRANSFORMS, transformed_name

_MOST_FINDINGS = 3
_PANELS = 12


def overview(study: Study, checks: ClassChecks) -> None:
    findings = checks.findings
    say(checks.upshot(), "lead")
    for finding in findings[:_MOST_FINDINGS]:
        _finding(finding)
    if more := findings[_MOST_FINDINGS:]:
        with st.expander(f"{len(more)} more"):
            for finding in more:
                _finding(finding)


def distributions(study: Study, checks: ClassChecks) -> None:
    project, names = study.project, list(checks.residuals)
    with st.container(horizontal=True, vertical_alignment="bottom"):
        first = checks.findings[0].variable if checks.findings else None
        name = remembered(st.selectbox, "Variable", "variable", names, first, width=240)
        view = remembered(st.segmented_control, "View", "view", list(cells.VIEWS), required=True)
        kind = project.transforms.get(name, "none")

        def transform(new: str) -> None:
            state.choose("variable", name)  # It must stay in view when its finding goes.
            state.propose(project.with_columns([name], transform=new))

        hint = "It applies to every class, and to new cases."
        bound(
            st.segmented_control,
            "Transform",
            kind,
            transform,
            options=list(TRANSFORMS),
            required=True,
            help=hint,
        )
        residuals = checks.residuals[name]
        occupied = [cell for cell in residuals.cells if len(cell.rows)]
        start = 0
        if len(occupied) > _PANELS:
            pages = {
                k * _PANELS: f"{k * _PANELS + 1} to {min((k + 1) * _PANELS, len(occupied))}"
                for k in range(ceil(len(occupied) / _PANELS))
            }
            start = st.selectbox(
                f"Cells ({len(occupied)}, largest first)",
                list(pages),
                format_func=pages.__getitem__,
                width=170,
            )
    if not occupied:
        say(f"No row of this class has a value of {name}.", "info")
        return
    draw, reading = cells.VIEWS[view]
    given = f" Residuals are from {residuals.formula}." if residuals.regression.continuous else ""
    if residuals.regression.discrete:
        given += " Each panel is a cell: the rows that share the categories named above it."
    chart(draw(residuals, occupied[start : start + _PANELS], transformed_name(name, kind)), reading + given)
    show_table(residuals.table(), "cells.csv")


def r2_tables(study: Study, checks: ClassChecks) -> None:
    st.caption(
        "R² is the share of a variable's variance within a cell that its continuous parents explain. "
        "A variable with no continuous parents has none. "
        "A thin or empty cell names the fall-back that its cases get."
    )
    for parents, table in checks.r2_tables().items():
        say(f"Cells of ({', '.join(parents)})" if parents else "No discrete parents", "heading")
        st.dataframe(
            table, column_config={"regression": st.column_config.TextColumn(pinned=True)}, **compact(table)
        )
    download(lambda: checks_table(all_checks(study)), "checks.csv", "Download the checks of all classes")


def variances(study: Study, checks: ClassChecks) -> None:
    say(checks.model_upshot())
    if checks.variances.empty:
        return
    st.caption(
        "The homogeneous model gives all cells one variance and the same slopes. "
        "A positive BIC difference favours "
        "the inhomogeneous model. Switch under Model settings, in the sidebar. "
        "Each cell's SD is listed under Distributions."
    )
    show_table(checks.variances, "variances.csv")


def calibration(study: Study, checks: ClassChecks) -> None:
    if checks.level is None:
        say("This class has too few rows to hold any out.", "info")
        return
    say(checks.level.upshot(study.project.rule.alpha))
    chart(deviances.level_figure(checks.level), deviances.HOW_TO_READ_LEVEL)


SECTIONS = {
    "Distributions": distributions,
    "R² table": r2_tables,
    "Equal variances": variances,
    "Calibration": calibration,
}


def _finding(finding: Finding) -> None:
    def look() -> None:
        state.choose("variable", finding.variable)
        st.session_state["checks tab"] = "Distributions"

    text, button = st.columns([10, 1], vertical_alignment="center")
    with text:
        say(f"{finding.text} {finding.step}", "warning")
    button.button("Look", key=f"look {finding.variable} {finding.kind}", on_click=look, width="stretch")
